# Lemmas on the W spider, the triangle and boxes.
# `section` and `label` refer to "Differentiating and Integrating ZX Diagrams" (see README.md here).

- name: W-on-zero
  kind: lemma
  about: W sends the zero state to zero on every leg.
  section: "2.5"
  label: mlegsblackspider0and1eq
  drawing: inferred
  params: {n: size}
  outputs: x[1..n]
  left: Pink(h) W(h, x[1..n])
  right: each i in 1..n { Pink(x[i]) }

- name: W-on-one
  kind: lemma
  about: W sends the one state to its first leg, or else to one of the others.
  section: "2.5"
  label: mlegsblackspider0and1eq
  drawing: public
  remark: Stated one leg at a time. Unrolled, it is the paper's sum of n terms.
  params: {n: size}
  outputs: y, x[1..n]
  left: Pink[pi](h) W(h, y, x[1..n])
  right: Pink[pi](y) each i in 1..n { Pink(x[i]) } + Pink(y) Pink[pi](h) W(h, x[1..n])

- name: W-cap
  kind: lemma
  about: W on the one state is a bent wire with a pink π.
  section: "2.5"
  label: piwtopicaplm
  drawing: sibling
  outputs: x, y
  left: Pink[pi](h) W(h, x, y)
  right: Pink[pi](x, y)

- name: zero-box
  kind: lemma
  about: A green box labelled 0 falls apart into zero states.
  section: appendix A
  label: zerobox
  drawing: sibling
  params: {n: size}
  outputs: x[1..n]
  left: ZBox[0](x[1..n])
  right: each i in 1..n { Pink(x[i]) }

- name: Bas0t
  kind: lemma
  about: The transposed triangle sends the zero state to the green state.
  section: appendix A
  label: bas0t
  drawing: inferred
  outputs: y
  left: Pink(m) T(y, m)
  right: Z(y)

- name: Bas1t
  kind: lemma
  about: The transposed triangle fixes the one state.
  section: appendix A
  label: bas1t
  drawing: inferred
  outputs: y
  left: Pink[pi](m) T(y, m)
  right: Pink[pi](y)

- name: W-plug-zero
  kind: lemma
  about: A W with one leg plugged by zero is a wire.
  section: appendix A
  label: wplug
  drawing: inline
  remark: In the form that the full-adder chains use.
  inputs: h
  outputs: x
  left: W(h, x, m) Pink(m)
  right: Id(h, x)

- name: W-plug-one
  kind: lemma
  about: A one on a leg of W forces a one on its head and a zero on its other leg.
  section: appendix A
  label: wplugrpi
  drawing: sibling
  inputs: h
  outputs: x
  left: W(h, x, m) Pink[pi](m)
  right: Pink[pi](h) Pink(x)

- name: W-join
  kind: lemma
  about: Joining the legs of a W in a green spider leaves only zeros.
  section: appendix A
  label: lem:W-join
  drawing: inline
  inputs: h
  outputs: y
  left: W(h, p, q) Z(p, q, y)
  right: Pink(h) Pink(y)

- name: W-sum
  kind: lemma
  about: W adds the labels of two green effects.
  section: appendix A
  label: wsum
  drawing: sibling
  params: {a: complex, b: complex}
  inputs: h
  left: W(h, p, q) ZBox[a](p) ZBox[b](q)
  right: ZBox[a+b](h)

- name: W-to-triangle
  kind: lemma
  about: A W with a green state on one leg is a triangle between two boxes.
  section: appendix A
  label: twtransform
  drawing: inferred
  params: {x: complex, y: complex}
  where: [x != 0]
  inputs: c
  outputs: o
  left: ZBox[y](c, p) W(o, p, q) ZBox[x](q)
  right: ZBox[y/x](c, p) T(q, p) ZBox[x](q, o)

- name: box-triangle
  kind: lemma
  about: The one state passes a box and a transposed triangle, and picks up the label.
  section: "3"
  label: rgboxtrianglelm
  drawing: inferred
  params: {a: complex}
  outputs: y
  left: Pink[pi](c) ZBox[a](c, m) T(y, m)
  right: Scalar[a] Pink[pi](y)

- name: W-cap-triangles
  kind: lemma
  about: Triangles and a green π on the legs of a W cap leave a pink π and a green π.
  section: appendix A
  label: w2pitritorpignslm
  drawing: inferred
  outputs: x, y
  left: Pink[pi](h) W(h, p, q) T(x, p) Z[pi](q, r) T(y, r)
  right: Pink[pi](x, m) Z[pi](m, y)

- name: pi-loop-vanishes
  kind: lemma
  about: Green spiders joined both by a wire and by a pink π give zero.
  section: appendix A
  label: 2gn1rpilm
  drawing: inferred
  outputs: x, y
  left: Z(x, p, q) Z(y, r, q) Pink[pi](p, r)
  right: Pink[pi]() Z(x, y)
