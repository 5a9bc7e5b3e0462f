# The lemmas of rules/appendix.yaml. The paper draws the chain of W-join; its other figures are lost,
# so the other chains are our own.

- proves: W-on-zero
  induction: n
  cases:
    - when: n == 0
      steps:
        - by: W-no-legs
    - when: n >= 1
      steps:
        - by: W-comb
          to: Pink(h) W(h, m, x[n]) W(m, x[1..n-1])
        - by: W
          to: Pink(h) Z(h, p, q) T(q, r) Z(r, s, x[n]) Pink(p, s, m) W(m, x[1..n-1])
        - by: B1
          to: Pink(q) T(q, r) Z(r, m, x[n]) W(m, x[1..n-1])
        - by: Bas0
          to: Pink(r) Z(r, m, x[n]) W(m, x[1..n-1])
        - by: B1
          to: Pink(x[n]) Pink(m) W(m, x[1..n-1])
        - by: W-on-zero

- proves: W-on-one
  remark: No rule has a sum in it, so this rests on box-in-basis, which compares basis states.
  steps:
    - by: Sym
      to: Pink[pi](h) W(h, x[1..n], y)
    - by: W-on-one-last

- proves: W-cap
  steps:
    - by: W
      to: Pink[pi](h) Z(h, p, q) T(q, r) Z(r, s, y) Pink(p, s, x)
    - by: copy-one
      to: Pink[pi](q) T(q, r) Z(r, s, y) Pink[pi](s, x)
    - by: Bas1

- proves: zero-box
  steps:
    - by: Zero
      to: Pink(m) Z(m, x[1..n])
    - by: copy-zero

- proves: Bas0t
  steps:
    - by: Zero
      to: ZBox[0](m) T(y, m)
    - by: Suc

- proves: Bas1t
  steps:
    - by: triangle-fixes-one

- proves: W-plug-zero
  steps:
    - by: W
      to: Z(h, p, q) T(q, r) Z(r, s, m) Pink(p, s, x) Pink(m)
    - by: B1
      to: Z(h, x, q) T(q, r) Pink(r)
    - by: Bas0t

- proves: W-plug-one
  steps:
    - by: W
      to: Z(h, p, q) T(q, r) Z(r, s, m) Pink(p, s, x) Pink[pi](m)
    - by: copy-one
      to: Z(h, p, q) T(q, r) Pink[pi](r) Pink[pi](p, x)
    - by: Bas1t
      to: Z(h, p, q) Pink[pi](q) Pink[pi](p, x)
    - by: copy-one

- proves: W-join
  steps:
    - by: W
      to: Z(h, a, b) T(b, r) Z(r, s, q) Pink(a, s, p) Z(p, q, y)
    - by: [S1, Hopf]
      to: Z(h, a, b) Pink(a) T(b, y)
    - by: B1
      to: Pink(h) Pink(m) T(m, y)
    - by: Bas0

- proves: W-sum
  cases:
    - when: b == 0
      steps:
        - by: Zero
          to: W(h, p, q) ZBox[a](p) Pink(q)
        - by: W-plug-zero
    - when: b != 0
      steps:
        - by: W-to-triangle
          with: {x: b, y: a}
          to: ZBox[b](h, m) T(m, p) ZBox[a/b](p)
        - by: Suc

- proves: W-to-triangle
  steps:
    - by: Pcy
      with: {a: x}
      to: ZBox[y/x](c, p) W(m, p, q) Z(q) ZBox[x](m, o)
    - by: W-plug-green

- proves: box-triangle
  steps:
    - by: copy-one
      to: Scalar[a] Pink[pi](m) T(y, m)
    - by: Bas1t

- proves: W-cap-triangles
  steps:
    - by: W-cap
      to: T(x, p) Pink[pi](p, q) Z[pi](q, r) T(y, r)
    - by: triangle-transpose
      to: Pink[pi](x, m) T(q, m) Z[pi](q, r) T(y, r)
    - by: triangle-inverse
      to: Pink[pi](x, m) Z[pi](m, p) Tinv(r, p) T(y, r)
    - by: Inv

- proves: pi-loop-vanishes
  steps:
    - by: Hopf
