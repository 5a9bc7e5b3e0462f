# The lemmas that the paper takes from earlier work, without proof.
# `section` and `label` refer to "Differentiating and Integrating ZX Diagrams" (see README.md here).

- name: S1r
  kind: lemma
  about: Pink spiders that share a wire fuse, and their phases add.
  section: "2.5"
  label: pinksf
  drawing: sibling
  params: {j: bit, k: bit, n: size, m: size}
  inputs: x[1..n]
  outputs: y[1..m]
  left: Pink[j*pi](x[1..n], w) Pink[k*pi](w, y[1..m])
  right: Pink[(j+k)*pi](x[1..n], y[1..m])

- name: H2
  kind: lemma
  about: Two Hadamards cancel.
  section: "2.5"
  label: hadhad
  drawing: inferred
  inputs: x
  outputs: y
  left: H(x, m) H(m, y)
  right: Id(x, y)

- name: triangle-transpose
  kind: lemma
  about: A pink π passes a triangle and turns it round.
  section: "2.5"
  label: zx2elm
  drawing: sibling
  inputs: x
  outputs: y
  left: Pink[pi](x, m) T(m, y)
  right: T(m, x) Pink[pi](m, y)

- name: triangle-inverse
  kind: lemma
  about: The inverse triangle is the triangle between two green π spiders.
  section: "2.5"
  label: traingleinverse
  drawing: inferred
  inputs: x
  outputs: y
  left: Tinv(x, y)
  right: Z[pi](x, p) T(p, q) Z[pi](q, y)

- name: triangle-fixes-one
  kind: lemma
  about: The pink π effect absorbs a triangle.
  section: "2.5"
  label: trianglerpidotlm
  drawing: inferred
  inputs: x
  left: T(x, m) Pink[pi](m)
  right: Pink[pi](x)

- name: Hopf
  kind: lemma
  about: Two wires between a green and a pink spider fall away.
  section: "2.5"
  label: hopfnslm
  drawing: sibling
  inputs: x
  outputs: y
  left: Z(x, p, q) Pink(p, q, y)
  right: Z(x) Pink(y)

- name: Pic
  kind: lemma
  about: A pink π is copied to every other leg of a green spider.
  section: "2.5"
  label: pimultiplecplm
  drawing: sibling
  params: {n: size}
  inputs: x
  outputs: y[1..n]
  left: Pink[pi](x, m) Z(m, y[1..n])
  right: Z(x, p[1..n]) each i in 1..n { Pink[pi](p[i], y[i]) }

- name: pi-commute
  kind: lemma
  about: A pink π passes a green box and inverts its label.
  section: "2.5"
  label: 1iprf
  drawing: sibling
  params: {a: complex}
  where: [a != 0]
  inputs: x
  outputs: y
  left: Pink[pi](x, m) ZBox[a](m, y)
  right: Scalar[a] ZBox[1/a](x, m) Pink[pi](m, y)
