# Integrals over an angle, and the adder that they rest on.
# `section` and `label` refer to "Differentiating and Integrating ZX Diagrams" (see README.md here).

- name: full-adder
  kind: lemma
  about: The one-bit adder gives the sum and the carry of three bits.
  section: "4.1"
  label: lem:sigmacorrect
  drawing: inline
  remark: The body of the paper's Σ₁, on every basis state.
  params: {c: bit, x: bit, y: bit}
  outputs: s, carry
  left: >
    Pink[c*pi](a1) Pink[x*pi](a2) Pink[y*pi](a3)
    Pink(a1, p1, q1) Pink(a2, p2, q2) Pink(a3, p3, q3)
    W(h, p1, p2, p3) Pink(h, k, s) Z(q1, q2, q3, k, carry)
  right: Pink[(c + x + y)*pi](s) Pink[(c*x + c*y + x*y)*pi](carry)

- name: integrate-one
  kind: lemma
  about: The mean over an angle that occurs once with each sign.
  section: "4.3"
  label: 1foldintglm
  drawing: inferred
  params: {theta: real, k: integer}
  where: [k != 0]
  outputs: x, y
  left: mean[theta]{ Z[k*theta](x) Z[-k*theta](y) }
  right: Id(x, y)

- name: integrate-two
  kind: lemma
  about: The mean over an angle that occurs twice with each sign.
  section: "4.3"
  label: 2varibleintthm
  drawing: public
  params: {theta: real, k: integer}
  where: [k != 0]
  outputs: a, b, c, d
  left: mean[theta]{ Z[k*theta](a) Z[-k*theta](b) Z[k*theta](c) Z[-k*theta](d) }
  right: >
    Z(a, p, u) Z(b, q, v) Pink(c, p, r) Pink(d, q, s)
    Pink(u, v, m) T(t, m) Z(r, s, t)

- name: integrate-three
  kind: lemma
  about: The mean over an angle that occurs three times with each sign.
  section: "4.3"
  label: 3varibleintthm
  drawing: public
  params: {theta: real, k: integer}
  where: [k != 0]
  outputs: x[1..3], y[1..3]
  left: mean[theta]{ each i in 1..3 { Z[k*theta](x[i]) Z[-k*theta](y[i]) } }
  right: >
    W(h, p[1..3]) W(h, q[1..3]) Z(u[1..3], v[1..3])
    each i in 1..3 { Pink(x[i], p[i], u[i]) Pink(y[i], q[i], v[i]) }
