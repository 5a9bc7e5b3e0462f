# Derivatives. The paper's box M is whatever is plugged into the open wires.
# `section` and `label` refer to "Differentiating and Integrating ZX Diagrams" (see README.md here).

- name: diff-phase
  kind: lemma
  about: The derivative of a green state whose phase is a function.
  section: "3"
  label: dgngen
  drawing: inferred
  remark: The paper gives its value in the text.
  params: {theta: real, f: real function}
  outputs: y
  left: diff[theta]{ Z[f(theta)](y) }
  right: Scalar[I*f'(theta)] Pink[pi](m) Z[f(theta)](m, y)

- name: diff-box
  kind: lemma
  about: The derivative of a green state whose label is a function.
  section: "3"
  label: dgboxsingle
  drawing: inferred
  remark: The paper gives its value in the text.
  params: {theta: real, f: function}
  outputs: y
  left: diff[theta]{ ZBox[f(theta)](y) }
  right: Pink[pi](m) ZBox[f'(theta)](m, y)

- name: diff-rz-density
  kind: lemma
  about: The derivative of a Z rotation beside its conjugate, as one diagram.
  section: "3"
  drawing: inline
  params: {theta: real}
  inputs: a, b
  outputs: c, d
  left: diff[theta]{ Z[theta](a, c) Z[-theta](b, d) }
  right: Z[theta](a, c, p) Z[pi/2](p, q) Pink[pi](q, r) Z[-pi/2](r, s) Z[-theta](b, d, s)

- name: diff-boxes
  kind: lemma
  about: The product rule as one diagram, in which a W picks the box to differentiate.
  section: "3"
  label: diffthmgeneralgbox
  drawing: inferred
  remark: Read from the text of the proof. It also holds where a function is zero.
  params:
    n: size
    theta: real
    f[1..n]: function
  outputs: y[1..n]
  left: diff[theta]{ each i in 1..n { ZBox[f[i](theta)](y[i]) } }
  right: >
    Pink[pi](h) W(h, c[1..n])
    each i in 1..n { ZBox[f[i]'(theta)](c[i], p[i]) W(y[i], p[i], q[i]) ZBox[f[i](theta)](q[i]) }

- name: diff-chain
  kind: lemma
  about: A factor common to every leg of the derivative's W comes out as a scalar.
  section: "3"
  label: diff-properties
  drawing: inferred
  params:
    n: size
    g: complex
    d[1..n]: complex
  outputs: y[1..n]
  left: Pink[pi](h) W(h, c[1..n]) each i in 1..n { ZBox[g*d[i]](c[i], y[i]) }
  right: Scalar[g] Pink[pi](h) W(h, c[1..n]) each i in 1..n { ZBox[d[i]](c[i], y[i]) }

- name: diff-constant
  kind: lemma
  about: A box whose derivative is zero drops off the derivative's W.
  section: "3"
  label: diff-properties
  drawing: inferred
  params: {n: size, f: complex}
  inputs: h
  outputs: y, c[1..n]
  left: W(h, e, c[1..n]) ZBox[0](e, p) W(y, p, q) ZBox[f](q)
  right: W(h, c[1..n]) ZBox[f](y)

- name: diff-fuse
  kind: lemma
  about: Fusing two boxes under the derivative gives the product rule on their labels.
  section: "3"
  label: diff-properties
  drawing: inferred
  params: {f: complex, df: complex, g: complex, dg: complex}
  inputs: h
  outputs: y
  left: >
    W(h, c, e) Z(u, v, y)
    ZBox[df](c, p) W(u, p, q) ZBox[f](q)
    ZBox[dg](e, r) W(v, r, s) ZBox[g](s)
  right: ZBox[df*g + f*dg](h, p) W(y, p, q) ZBox[f*g](q)

- name: diff-phases
  kind: lemma
  about: The derivative of any number of phases, as one diagram.
  section: "3"
  label: diffthm1thm
  drawing: public
  params:
    n: size
    theta: real
    g[1..n]: real function
  outputs: y[1..n]
  left: diff[theta]{ each i in 1..n { Z[g[i](theta)](y[i]) } }
  right: >
    Scalar[I] Pink[pi](h) W(h, c[1..n])
    each i in 1..n { ZBox[g[i]'(theta)](c[i], p[i]) T(q[i], p[i]) Z[g[i](theta)](q[i], y[i]) }

- name: diff-circuit
  kind: lemma
  about: The derivative in an angle that occurs n times with each sign.
  section: "3"
  label: diffthm2tm
  drawing: inferred
  params: {n: size, theta: real}
  outputs: x[1..n], y[1..n]
  left: diff[theta]{ each i in 1..n { Z[theta](x[i]) Z[-theta](y[i]) } }
  right: >
    Scalar[I] Pink[pi](h) W(h, c[1..n], e[1..n])
    each i in 1..n {
      T(p[i], c[i]) Z[theta](p[i], x[i])
      Z[pi](e[i], r[i]) T(q[i], r[i]) Z[-theta](q[i], y[i]) }

- name: parameter-shift
  kind: lemma
  about: The parameter-shift rule, as one diagram.
  section: "3"
  label: diffthm2tmcr
  drawing: inferred
  params: {theta: real}
  outputs: x, y
  left: diff[theta]{ Z[theta](x) Z[-theta](y) }
  right: Z[theta + pi/2](x, p) Pink[pi](p, q) Z[-theta - pi/2](q, y)
