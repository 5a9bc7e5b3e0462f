# Notation that stands for diagrams of the generators.
# `section` and `label` refer to "Differentiating and Integrating ZX Diagrams" (see README.md here).

- name: phase-spider
  kind: definition
  about: A green spider with a phase is the box labelled by that phase's exponential.
  section: "2.2"
  drawing: inferred
  params: {alpha: real, n: size}
  outputs: x[1..n]
  left: Z[alpha](x[1..n])
  right: ZBox[exp(I*alpha)](x[1..n])

- name: red-spider
  kind: definition
  about: A red spider is a green one with a Hadamard on every leg.
  section: "2.2"
  drawing: inferred
  params: {alpha: real, n: size}
  outputs: x[1..n]
  left: X[alpha](x[1..n])
  right: Z[alpha](m[1..n]) each i in 1..n { H(m[i], x[i]) }

- name: pink-spider
  kind: definition
  about: A pink spider is a red one, rescaled so that its entries are 0 and 1.
  section: "2.2"
  drawing: inline
  params: {k: bit, n: size}
  outputs: x[1..n]
  left: Pink[k*pi](x[1..n])
  right: Scalar[sqrt(2)^(n-2)] Z[k*pi](m[1..n]) each i in 1..n { H(m[i], x[i]) }

- name: W
  kind: definition
  about: The W node, built from a triangle and spiders.
  section: "2.2"
  drawing: inline
  inputs: h
  outputs: a, b
  left: W(h, a, b)
  right: Z(h, p, q) T(q, r) Z(r, s, b) Pink(p, s, a)

- name: W-comb
  kind: definition
  about: A W with many legs is a comb of W nodes with two.
  section: "2.5"
  drawing: public
  params: {n: size}
  inputs: h
  outputs: x[1..n], y
  left: W(h, x[1..n], y)
  right: W(h, m, y) W(m, x[1..n])

- name: scalar-box
  kind: definition
  about: The number a, drawn as a box with no legs.
  section: "2.2"
  drawing: inline
  params: {a: complex}
  left: Pink[pi](m) ZBox[a](m)
  right: ZBox[a-1]()
