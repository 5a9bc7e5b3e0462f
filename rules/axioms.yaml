# The rules of the algebraic ZX-calculus. Each also holds upside down.
# `section` and `label` refer to "Differentiating and Integrating ZX Diagrams" (see README.md here).

- name: S1
  kind: axiom
  about: Green boxes that share a wire fuse, and their labels multiply.
  section: "2.4"
  drawing: sibling
  params: {a: complex, b: complex, n: size, m: size, k: size}
  where: [k >= 1]
  inputs: x[1..n]
  outputs: y[1..m]
  left: ZBox[a](x[1..n], w[1..k]) ZBox[b](w[1..k], y[1..m])
  right: ZBox[a*b](x[1..n], y[1..m])

- name: S2
  kind: axiom
  about: A green spider with two legs and no phase is a wire.
  section: "2.4"
  drawing: sibling
  inputs: x
  outputs: y
  left: Z(x, y)
  right: Id(x, y)

- name: S2r
  kind: axiom
  about: A pink spider with two legs and no phase is a wire.
  section: "2.4"
  drawing: sibling
  remark: The pink half of the paper's S2, which the full-adder chains cite as S2.
  inputs: x
  outputs: y
  left: Pink(x, y)
  right: Id(x, y)

- name: S3
  kind: axiom
  about: A green spider with two outputs and no phase is a bent wire.
  section: "2.4"
  drawing: inferred
  outputs: x, y
  left: Z(x, y)
  right: Id(x, y)

- name: Ept
  kind: axiom
  about: A green effect on the pink zero state is the empty diagram.
  section: "2.4"
  drawing: sibling
  params: {a: complex}
  left: Pink(m) ZBox[a](m)
  right: Scalar[1]

- name: B1
  kind: axiom
  about: A green spider copies the pink zero state.
  section: "2.4"
  drawing: sibling
  outputs: x, y
  left: Pink(m) Z(m, x, y)
  right: Pink(x) Pink(y)

- name: B2
  kind: axiom
  about: Green and pink spiders form a bialgebra.
  section: "2.4"
  drawing: sibling
  inputs: a, b
  outputs: c, d
  left: Z(a, p, q) Z(b, r, s) Pink(p, r, c) Pink(q, s, d)
  right: Pink(a, b, m) Z(m, c, d)

- name: B3
  kind: axiom
  about: A green spider copies a pink π.
  section: "2.4"
  drawing: inferred
  inputs: a
  outputs: x, y
  left: Pink[pi](a, m) Z(m, x, y)
  right: Z(a, p, q) Pink[pi](p, x) Pink[pi](q, y)

- name: Brk
  kind: axiom
  about: Two triangles after a copy, with an inverse before it, break into triangles round a pink spider.
  section: "2.4"
  drawing: stand-in
  remark: The paper's figure is not known. This true equation fills its place, so these rules may derive less than the paper's.
  inputs: a
  outputs: x, y
  left: Tinv(a, m) Z(m, p, q) T(p, x) T(q, y)
  right: Z(a, p, q) T(p, r) Z(r, x, s) T(s, t) Pink(t, q, y)

- name: Bas0
  kind: axiom
  about: The triangle fixes the zero state.
  section: "2.4"
  drawing: inline
  remark: In the form that the W-join chain uses.
  outputs: y
  left: Pink(m) T(m, y)
  right: Pink(y)

- name: Bas1
  kind: axiom
  about: The triangle sends the one state to the green state.
  section: "2.4"
  drawing: sibling
  outputs: y
  left: Pink[pi](m) T(m, y)
  right: Z(y)

- name: Suc
  kind: axiom
  about: A triangle adds 1 to the label of a green effect.
  section: "2.4"
  drawing: inferred
  params: {a: complex}
  inputs: x
  left: T(x, m) ZBox[a](m)
  right: ZBox[a+1](x)

- name: Inv
  kind: axiom
  about: A triangle followed by its inverse is a wire.
  section: "2.4"
  drawing: inferred
  inputs: x
  outputs: y
  left: T(x, m) Tinv(m, y)
  right: Id(x, y)

- name: Inv2
  kind: axiom
  about: An inverse triangle followed by the triangle is a wire.
  section: "2.4"
  drawing: inferred
  remark: The paper's Inv, in the other order.
  inputs: x
  outputs: y
  left: Tinv(x, m) T(m, y)
  right: Id(x, y)

- name: Zero
  kind: axiom
  about: The green state labelled 0 is the pink zero state.
  section: "2.4"
  drawing: sibling
  outputs: y
  left: ZBox[0](y)
  right: Pink(y)

- name: EU
  kind: axiom
  about: The Hadamard is a box labelled -2 between two triangles.
  section: "2.4"
  drawing: sibling
  remark: The paper's own form and scalar may differ.
  inputs: x
  outputs: y
  left: H(x, y)
  right: Scalar[1/sqrt(2)] T(x, p) ZBox[-2](p, q) T(y, q)

- name: Sym
  kind: axiom
  about: The legs of a W can be swapped.
  section: "2.4"
  drawing: sibling
  inputs: h
  outputs: a, b
  left: W(h, a, b)
  right: W(h, b, a)

- name: Aso
  kind: axiom
  about: W is associative.
  section: "2.4"
  drawing: sibling
  inputs: h
  outputs: a, b, c
  left: W(h, m, c) W(m, a, b)
  right: W(h, a, m) W(m, b, c)

- name: Pcy
  kind: axiom
  about: A W copies a green box from its head to its legs.
  section: "2.4"
  drawing: sibling
  params: {a: complex}
  inputs: h
  outputs: x, y
  left: ZBox[a](h, m) W(m, x, y)
  right: W(h, p, q) ZBox[a](p, x) ZBox[a](q, y)
