# The lemmas of rules/helpers.yaml on spiders and on W. Those on the adder are in full-adder.yaml.

- proves: copy-zero
  induction: n
  cases:
    - when: n == 0
      steps:
        - by: Ept
    - when: n >= 1
      steps:
        - by: B1
          to: Pink(x[n]) Pink(m) ZBox[a](m, x[1..n-1])
        - by: copy-zero

- proves: copy-one
  induction: n
  cases:
    - when: n == 0
      steps:
        - by: scalar-box
    - when: n >= 1
      steps:
        - to: Pink(u) Pink[pi](u, m) Z(m, v, x[n]) ZBox[a](v, x[1..n-1])
        - by: B3
          to: Pink(u) Z(u, p, q) Pink[pi](q, x[n]) Pink[pi](p, v) ZBox[a](v, x[1..n-1])
        - by: B1
          to: Pink[pi](x[n]) Pink[pi](v) ZBox[a](v, x[1..n-1])
        - by: copy-one

- proves: copy-bit
  cases:
    - when: k == 0
      steps:
        - by: copy-zero
    - when: k == 1
      steps:
        - by: copy-one

- proves: copy-green
  steps:
    - by: pink-spider
      with: {k: k, n: n + 1}
      to: >
        Scalar[sqrt(2)^(n-1)] Z[j*pi](m) H(m, u)
        Z[k*pi](u, p[1..n]) each i in 1..n { H(p[i], x[i]) }
    - by: pink-spider
      with: {k: j, n: 1}
      to: Scalar[sqrt(2)^n] Pink[j*pi](u) Z[k*pi](u, p[1..n]) each i in 1..n { H(p[i], x[i]) }
    - by: copy-bit
      to: Scalar[(1 - 2*j*k)*sqrt(2)^n] each i in 1..n { Pink[j*pi](p[i]) H(p[i], x[i]) }
    - by: hadamard-on-bit

- proves: pi-through-box
  steps:
    - by: pi-commute
      to: Scalar[a] ZBox[1/a](x, u) Pink[pi](u, m) Z(m, y[1..n])
    - by: Pic

- proves: green-pi-through-pink
  steps:
    - by: pink-spider
      with: {k: k, n: n + 1}
      to: >
        Scalar[sqrt(2)^(n-1)] Z[pi](x, m) H(m, u)
        Z[k*pi](u, q[1..n]) each i in 1..n { H(q[i], y[i]) }
    - by: hadamard-pi
      to: >
        Scalar[sqrt(2)^(n-1)] H(x, m) Pink[pi](m, u)
        Z[k*pi](u, q[1..n]) each i in 1..n { H(q[i], y[i]) }
    - by: pi-through-box
      to: >
        Scalar[(1 - 2*k)*sqrt(2)^(n-1)] H(x, m)
        Z[k*pi](m, p[1..n]) each i in 1..n { Pink[pi](p[i], q[i]) H(q[i], y[i]) }
    - by: hadamard-pi
      to: >
        Scalar[(1 - 2*k)*sqrt(2)^(n-1)] H(x, m)
        Z[k*pi](m, p[1..n]) each i in 1..n { H(p[i], q[i]) Z[pi](q[i], y[i]) }
    - by: pink-spider
      with: {k: k, n: n + 1}

- proves: box-in-basis
  remark: By comparing basis states, since no rule has a sum in it.
  basis: {y: k}
  split: [k]
  steps:
    - by: copy-bit

- proves: wire-in-basis
  steps:
    - by: box-in-basis
      to: Pink(m) Z(m, x, y) + Pink[pi](m) Z(m, x, y)
    - by: B1
      to: Pink(x) Pink(y) + Pink[pi](m) Z(m, x, y)
    - by: copy-one

- proves: leg-boxes-fuse
  induction: n
  cases:
    - when: n == 0
    - when: n >= 1
      steps:
        - to: ZBox[a](x, u, y[n]) Z(u, m[1..n-1]) each i in 1..n-1 { ZBox[a](m[i], y[i]) }
        - by: leg-boxes-fuse

- proves: leg-phases-fuse
  steps:
    - by: leg-boxes-fuse

- proves: red-fuse
  steps:
    - by: red-spider
      with: {alpha: alpha, n: n + 1}
      to: Z[alpha](p[1..n], u) each i in 1..n { H(p[i], x[i]) } H(u, w) X[beta](w, y[1..m])
    - by: red-spider
      with: {alpha: beta, n: m + 1}
      to: >
        Z[alpha](p[1..n], u) each i in 1..n { H(p[i], x[i]) } H(u, w)
        H(w, v) Z[beta](v, q[1..m]) each i in 1..m { H(q[i], y[i]) }
    - by: H2
      to: >
        Z[alpha + beta](p[1..n], q[1..m])
        each i in 1..n { H(p[i], x[i]) } each i in 1..m { H(q[i], y[i]) }
    - by: red-spider

- proves: red-to-pink
  steps:
    - by: red-spider
      to: Z[k*pi](m[1..n]) each i in 1..n { H(m[i], x[i]) }
    - by: pink-spider

- proves: hadamard-on-bit
  steps:
    - by: pink-spider
      to: Scalar[1/sqrt(2)] Z[k*pi](u) H(u, m) H(m, y)
    - by: H2

- proves: hadamard-pi
  steps:
    - by: pink-spider
      to: H(x, u) Z[pi](u, v) H(v, m) H(m, y)
    - by: H2

- proves: pink-loop
  steps:
    - to: Pink[k*pi](x[1..n], m) Pink(m, p, q) Z(p, q, u) Z(u)
    - by: Hopf

- proves: bialgebra-green
  induction: n
  cases:
    - when: n == 0
      steps:
        - by: copy-green
    - when: n >= 1
      steps:
        - by: B2
          to: Z(a, r, s) Z(b, t, u) Pink(s, u, y[n]) Pink(r, t, m) Z(m, y[1..n-1])
        - by: bialgebra-green

- proves: bialgebra-pink
  induction: n
  cases:
    - when: n == 0
      steps:
        - by: B1
    - when: n >= 1
      steps:
        - by: B2
          to: Pink(a, r, s) Pink(b, t, u) Z(s, u, y[n]) Z(r, t, m) Pink(m, y[1..n-1])
        - by: bialgebra-pink

- proves: W-no-legs
  steps:
    - by: W-plug-zero
      to: W(h, m, y) Pink(y) W(m)
    - by: W-comb
      to: W(h, y) Pink(y)
    - by: W-one-leg

- proves: W-one-leg
  steps:
    - by: W-plug-zero
      to: W(h, m, y) Pink(y) W(m, x)
    - by: W-comb
      to: W(h, x, y) Pink(y)
    - by: W-plug-zero

- proves: W-fuse
  induction: k
  cases:
    - when: k == 0
      steps:
        - by: W-one-leg
    - when: k >= 1
      steps:
        - by: W-comb
          to: W(h, u, y[k]) W(u, m, y[1..k-1]) W(m, x[1..n])
        - by: W-fuse
          to: W(h, u, y[k]) W(u, x[1..n], y[1..k-1])
        - by: W-comb

- proves: W-on-one-last
  remark: No rule has a sum in it, so the last leg is written in the basis.
  steps:
    - by: W-comb
      to: Pink[pi](h) W(h, m, y) W(m, x[1..n])
    - by: W-cap
      to: Pink[pi](y, m) W(m, x[1..n])
    - by: wire-in-basis
      to: Pink[pi](y) Pink(m) W(m, x[1..n]) + Pink(y) Pink[pi](m) W(m, x[1..n])
    - by: W-on-zero

- proves: W-leg-zero
  steps:
    - by: W-comb
      to: W(h, u, m) W(u, x[1..n]) Pink(m)
    - by: W-plug-zero

- proves: W-leg-one
  steps:
    - by: W-comb
      to: W(h, u, m) W(u, x[1..n]) Pink[pi](m)
    - by: W-plug-one
      to: Pink[pi](h) Pink(u) W(u, x[1..n])
    - by: W-on-zero

- proves: W-plug-green
  steps:
    - by: Sym
      to: W(h, m, x) Z(m)
    - by: W
      to: Z(h, p, q) T(q, r) Z(r, s, x) Pink(p, s, m) Z(m)
    - by: copy-green

- proves: W-copies-box
  induction: n
  cases:
    - when: n == 0
      steps:
        - by: W-no-legs
          to: ZBox[a](h, m) Pink(m)
        - by: copy-zero
          to: Pink(h)
        - by: W-no-legs
    - when: n >= 1
      steps:
        - by: W-comb
          to: ZBox[a](h, m) W(m, u, x[n]) W(u, x[1..n-1])
        - by: Pcy
          to: W(h, v, p[n]) ZBox[a](p[n], x[n]) ZBox[a](v, u) W(u, x[1..n-1])
        - by: W-copies-box
          to: W(h, v, p[n]) W(v, p[1..n-1]) each i in 1..n { ZBox[a](p[i], x[i]) }
        - by: W-comb
