# Derivatives. The one fact that they take from the semantics is diff-scalar.

- proves: diff-box
  steps:
    - by: box-in-basis
      to: diff[theta]{ Pink(y) + Scalar[f(theta)] Pink[pi](y) }
    - by: linearity
      to: diff[theta]{ Scalar[f(theta)] } Pink[pi](y)
    - by: diff-scalar
      to: Scalar[f'(theta)] Pink[pi](y)
    - by: copy-one

- proves: diff-phase
  steps:
    - by: diff-box
      to: Pink[pi](m) ZBox[I*f'(theta)*exp(I*f(theta))](m, y)
    - by: copy-one
      to: Scalar[I*f'(theta)*exp(I*f(theta))] Pink[pi](y)
    - by: copy-one

- proves: diff-gadget-off
  steps:
    - by: copy-zero
      to: Pink(p) W(y, p, q) ZBox[f](q)
    - by: [Sym, W-plug-zero]

- proves: diff-gadget-on
  steps:
    - by: copy-one
      to: Scalar[df] Pink[pi](p) W(y, p, q) ZBox[f](q)
    - by: [Sym, W-plug-one]
      to: Scalar[df] Pink[pi](y) Pink(q) ZBox[f](q)
    - by: Ept
      to: Scalar[df] Pink[pi](y)
    - by: copy-one

- proves: diff-boxes
  remark: >
    The paper's sum of n terms is built one term at a time. Our gadget does not divide by the
    function, so the paper's step by π commutation is not needed.
  induction: n
  cases:
    - when: n == 0
      steps:
        - by: W-no-legs
    - when: n >= 1
      steps:
        - by: product-rule
          to: >
            diff[theta]{ ZBox[f[n](theta)](y[n]) } each i in 1..n-1 { ZBox[f[i](theta)](y[i]) }
            + ZBox[f[n](theta)](y[n]) diff[theta]{ each i in 1..n-1 { ZBox[f[i](theta)](y[i]) } }
        - by: diff-box
          to: >
            Pink[pi](c[n]) ZBox[f[n]'(theta)](c[n], y[n])
            each i in 1..n-1 { ZBox[f[i](theta)](y[i]) }
            + ZBox[f[n](theta)](y[n]) diff[theta]{ each i in 1..n-1 { ZBox[f[i](theta)](y[i]) } }
        - by: diff-boxes
          with: {n: n-1}
          to: >
            Pink[pi](c[n]) ZBox[f[n]'(theta)](c[n], y[n])
            each i in 1..n-1 { ZBox[f[i](theta)](y[i]) }
            + ZBox[f[n](theta)](y[n]) Pink[pi](h) W(h, c[1..n-1])
            each i in 1..n-1 {
              ZBox[f[i]'(theta)](c[i], p[i]) W(y[i], p[i], q[i]) ZBox[f[i](theta)](q[i]) }
        - by: diff-gadgets-split
          with: {n: n-1}

- proves: diff-gadgets-split
  steps:
    - by: W-on-one-last
      to: >
        { Pink[pi](e) each i in 1..n { Pink(c[i]) } + Pink(e) Pink[pi](h) W(h, c[1..n]) }
        each i in 1..n { ZBox[df[i]](c[i], p[i]) W(y[i], p[i], q[i]) ZBox[f[i]](q[i]) }
        ZBox[dg](e, r) W(z, r, s) ZBox[g](s)
    - by: diff-gadget-on
      to: >
        { Pink[pi](e) ZBox[dg](e, z) each i in 1..n { Pink(c[i]) }
        + Pink(e) ZBox[dg](e, r) W(z, r, s) ZBox[g](s) Pink[pi](h) W(h, c[1..n]) }
        each i in 1..n { ZBox[df[i]](c[i], p[i]) W(y[i], p[i], q[i]) ZBox[f[i]](q[i]) }
    - by: diff-gadget-off
      to: >
        { Pink[pi](e) ZBox[dg](e, z) each i in 1..n { Pink(c[i]) }
        + ZBox[g](z) Pink[pi](h) W(h, c[1..n]) }
        each i in 1..n { ZBox[df[i]](c[i], p[i]) W(y[i], p[i], q[i]) ZBox[f[i]](q[i]) }
    - by: diff-gadget-off

- proves: diff-chain
  steps:
    - by: W-copies-box
      with: {a: g}
      to: Pink[pi](m) ZBox[g](m, h) W(h, c[1..n]) each i in 1..n { ZBox[d[i]](c[i], y[i]) }
    - by: copy-one

- proves: diff-constant
  steps:
    - by: zero-box
      to: W(h, e, c[1..n]) Pink(e) Pink(p) W(y, p, q) ZBox[f](q)
    - by: Sym
      to: W(h, c[1..n], e) Pink(e) Pink(p) W(y, q, p) ZBox[f](q)
    - by: W-plug-zero
      to: W(h, c[1..n], e) Pink(e) ZBox[f](y)
    - by: W-leg-zero

- proves: diff-fuse
  remark: The paper gives no proof. This one compares basis states on the control wire.
  basis: {h: k}
  cases:
    - when: k == 0
      steps:
        - by: W-on-zero
          to: >
            Pink(c) Pink(e) Z(u, v, y)
            ZBox[df](c, p) W(u, p, q) ZBox[f](q) ZBox[dg](e, r) W(v, r, s) ZBox[g](s)
        - by: diff-gadget-off
          to: ZBox[f*g](y)
        - by: diff-gadget-off
    - when: k == 1
      steps:
        - by: diff-gadgets-split
          with: {n: 1}
          to: >
            Pink[pi](e) ZBox[f*dg](e, y)
            + Pink[pi](h) W(h, c) ZBox[df](c, p) W(u, p, q) ZBox[f](q) ZBox[g](u, y)
        - by: W-one-leg
          to: >
            Pink[pi](e) ZBox[f*dg](e, y)
            + Pink[pi](c) ZBox[df](c, p) W(u, p, q) ZBox[f](q) ZBox[g](u, y)
        - by: diff-gadget-on
          to: Pink[pi](e) ZBox[f*dg](e, y) + Pink[pi](c) ZBox[df*g](c, y)
        - by: copy-one
          to: Scalar[df*g + f*dg] Pink[pi](y)
        - by: copy-one
          to: Pink[pi](h) ZBox[df*g + f*dg](h, y)
        - by: diff-gadget-on

- proves: diff-phases
  steps:
    - by: diff-boxes
      to: >
        Pink[pi](h) W(h, c[1..n])
        each i in 1..n {
          ZBox[I*g[i]'(theta)*exp(I*g[i](theta))](c[i], p[i])
          W(y[i], p[i], q[i]) Z[g[i](theta)](q[i]) }
    - by: W-to-triangle
      to: >
        Pink[pi](h) W(h, c[1..n])
        each i in 1..n { ZBox[I*g[i]'(theta)](c[i], p[i]) T(q[i], p[i]) Z[g[i](theta)](q[i], y[i]) }
    - by: diff-chain
      with: {g: I}

- proves: diff-circuit
  steps:
    - by: diff-phases
      with: {n: n + n}

- proves: parameter-shift
  remark: The last step, which the paper leaves out, shares the green π between the two phases.
  steps:
    - by: diff-circuit
      with: {n: 1}
      to: >
        Scalar[I] Pink[pi](h) W(h, c, e)
        T(p, c) Z[theta](p, x) Z[pi](e, r) T(q, r) Z[-theta](q, y)
    - by: W-cap-triangles
      to: Scalar[I] Z[theta](x, p) Pink[pi](p, q) Z[pi - theta](q, y)
    - by: pi-commute
      with: {a: -I}

- proves: diff-rz-density
  steps:
    - by: linearity
      to: Z(a, c, x) Z(b, d, y) diff[theta]{ Z[theta](x) Z[-theta](y) }
    - by: parameter-shift
