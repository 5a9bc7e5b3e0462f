# The eight lemmas that the paper imports, derived from its rules and definitions alone.

- proves: H2
  without: [S1r]
  steps:
    - by: pink-spider
      with: {k: 0, n: 2}
      to: Pink(x, y)
    - by: S2r

- proves: S1r
  without: [S1r]
  steps:
    - by: pink-spider
      with: {k: j, n: n + 1}
      to: >
        Scalar[sqrt(2)^(n-1)] Z[j*pi](p[1..n], u) each i in 1..n { H(p[i], x[i]) } H(u, w)
        Pink[k*pi](w, y[1..m])
    - by: pink-spider
      with: {k: k, n: m + 1}
      to: >
        Scalar[sqrt(2)^(n+m-2)] Z[j*pi](p[1..n], u) each i in 1..n { H(p[i], x[i]) } H(u, w)
        H(w, v) Z[k*pi](v, q[1..m]) each i in 1..m { H(q[i], y[i]) }
    - by: H2
      to: >
        Scalar[sqrt(2)^(n+m-2)] Z[(j+k)*pi](p[1..n], q[1..m])
        each i in 1..n { H(p[i], x[i]) } each i in 1..m { H(q[i], y[i]) }
    - by: pink-spider
      with: {k: "mod(j + k, 2)", n: n + m}

- proves: Hopf
  steps:
    - to: Z(x, p, q) Z(b, r, s) Pink(p, r, y) Pink(q, s, d) Z(b) Pink(d)
    - by: B2
      to: Pink(x, b, m) Z(m, y, d) Z(b) Pink(d)
    - by: B1

- proves: Pic
  induction: n
  cases:
    - when: n == 0
      steps:
        - by: copy-green
    - when: n >= 1
      steps:
        - by: B3
          to: Z(x, u, v) Pink[pi](u, m) Z(m, y[1..n-1]) Pink[pi](v, y[n])
        - by: Pic

- proves: pi-commute
  steps:
    - by: W-cap
      to: ZBox[1/a](x, r) ZBox[a](r, p) Pink[pi](h) W(h, p, q) ZBox[a](q, y)
    - by: Pcy
      with: {a: a}
      to: ZBox[1/a](x, p) Pink[pi](h) ZBox[a](h, m) W(m, p, y)
    - by: copy-one
      to: Scalar[a] ZBox[1/a](x, p) Pink[pi](m) W(m, p, y)
    - by: W-cap

- proves: triangle-transpose
  steps:
    - by: W-cap
      to: Pink[pi](h) W(h, x, m) T(m, y)
    - by: W-plug-green
      to: Pink[pi](h) W(h, x, m) W(m, g, y) Z(g)
    - by: Aso
      to: Pink[pi](h) W(h, m, y) W(m, x, g) Z(g)
    - by: W-plug-green
      to: Pink[pi](h) W(h, m, y) T(m, x)
    - by: W-cap

- proves: triangle-inverse
  steps:
    - by: W-plug-zero
      to: Tinv(x, h) W(h, y, m) Pink(m)
    - by: Zero
      to: Tinv(x, h) W(h, y, m) ZBox[0](m)
    - by: W-sum
      with: {a: -1, b: 1}
      to: Tinv(x, h) W(h, y, m) W(m, p, q) Z[pi](p) Z(q)
    - by: Aso
      to: Tinv(x, h) W(h, m, q) W(m, y, p) Z[pi](p) Z(q)
    - by: W-plug-green
      to: Tinv(x, h) T(h, m) W(m, y, p) Z[pi](p)
    - by: Inv2
      to: W(x, y, p) Z[pi](p)
    - by: W-to-triangle
      with: {x: -1, y: 1}

- proves: triangle-fixes-one
  steps:
    - by: copy-one
      to: Scalar[1/2] T(x, q) ZBox[2](q, p) Pink[pi](p)
    - by: Inv
      to: Scalar[1/2] T(x, q) ZBox[2](q, p) Tinv(u, p) T(v, u) Pink[pi](v)
    - by: Bas1
      to: Scalar[1/2] T(x, q) ZBox[2](q, p) Tinv(u, p) Z(u)
    - by: triangle-inverse
      to: Scalar[1/2] T(x, q) ZBox[-2](q, p) T(u, p) Z[pi](u)
    - by: EU
      to: Scalar[1/sqrt(2)] H(x, u) Z[pi](u)
    - by: pink-spider
