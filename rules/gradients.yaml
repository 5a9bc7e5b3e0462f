# The mean and the variance of a gradient.
# `section` and `label` refer to "Differentiating and Integrating ZX Diagrams" (see README.md here).

- name: gradient-mean
  kind: lemma
  about: The gradient in an angle has mean zero.
  section: "5.1"
  label: 1foldexpectintglm
  drawing: inline
  params: {theta: real}
  outputs: x, y
  left: mean[theta]{ diff[theta]{ Z[theta](x) Z[-theta](y) } }
  right: Pink[pi]() Id(x, y)

- name: gradient-square
  kind: lemma
  about: The mean of a gradient's square, as one diagram.
  section: "5.1"
  label: 1foldexpectsquareintglm
  drawing: public
  params: {theta: real}
  outputs: a, b, c, d
  left: mean[theta]{ diff[theta]{ Z[theta](a) Z[-theta](b) } diff[theta]{ Z[theta](c) Z[-theta](d) } }
  right: Z(a, p, u) Z(b, q, v) Pink[pi](p, c) Pink[pi](q, d) Pink[pi](u, v)
