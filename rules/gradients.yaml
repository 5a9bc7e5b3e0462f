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

- name: variance
  about: >
    The variance of a gradient, as one diagram. Two copies of the expectation value plug into the
    open wires: a, b, c, d for the chosen angle, and a copy of e, f, g, h for each other angle.
  label: variancegenthm
  section: "5.1"
  drawing: inferred
  remark: >
    Each angle occurs only in its own four states, so the mean over all angles is the product of
    one mean for each.
  params: {m: size, theta: real}
  outputs: a, b, c, d, e[1..m], f[1..m], g[1..m], h[1..m]
  left: >
    mean[theta]{ diff[theta]{ Z[theta](a) Z[-theta](b) } diff[theta]{ Z[theta](c) Z[-theta](d) } }
    each i in 1..m { mean[theta]{ Z[theta](e[i]) Z[-theta](f[i]) Z[theta](g[i]) Z[-theta](h[i]) } }
  right: >
    Z(a, p0, u0) Z(b, q0, v0) Pink[pi](p0, c) Pink[pi](q0, d) Pink[pi](u0, v0)
    each i in 1..m {
      Z(e[i], p[i], u[i]) Z(f[i], q[i], v[i]) Pink(g[i], p[i], r[i]) Pink(h[i], q[i], s[i])
      Pink(u[i], v[i], w[i]) T(t[i], w[i]) Z(r[i], s[i], t[i]) }

- defines: Qubit(a, b, l[1..2], r[1..2])
  about: >
    One qubit of the example's expectation value: H, the CZs, RX(θ), the observable Z, and the same
    backwards. The states θ and −θ go into a and b. The CZs come in at l and leave at r.
  section: "5.2"
  drawing: inferred
  is: >
    Z(l[1], o1, m1) H(m1, r[1]) H(o1, p1) Z(p1, a, q1) H(q1, s1) Z[pi](s1, s2)
    Z(l[2], o2, m2) H(m2, r[2]) H(o2, p2) Z(p2, b, q2) H(q2, s2)

- defines: Ansatz[n, j](r[1..4])
  about: >
    The first n qubits of two copies of the expectation value, differentiated in the angle of qubit
    j, with the mean taken over every angle. The CZs with the next qubit leave at r.
  label: eqn:sim9var
  section: "5.2"
  drawing: inferred
  params: {n: size, j: size}
  decreasing: n
  cases:
    - when: n == 0
      is: Z(r[1]) Z(r[2]) Z(r[3]) Z(r[4])
    - when: n >= 1 and n == j
      is: >
        Ansatz[n-1, j](l[1..4]) Qubit(a, b, l[1..2], r[1..2]) Qubit(c, d, l[3..4], r[3..4])
        mean[t]{ diff[t]{ Z[t](a) Z[-t](b) } diff[t]{ Z[t](c) Z[-t](d) } }
    - when: n >= 1 and n != j
      is: >
        Ansatz[n-1, j](l[1..4]) Qubit(a, b, l[1..2], r[1..2]) Qubit(c, d, l[3..4], r[3..4])
        mean[t]{ Z[t](a) Z[-t](b) Z[t](c) Z[-t](d) }

- name: barren-plateau
  about: >
    On n qubits, the variance of the gradient in any one angle is 0 if n is 1 modulo 4, 2/2ⁿ if n
    is 3 modulo 4, and 1/2ⁿ otherwise.
  section: "5.2"
  drawing: inferred
  remark: The paper states only O(1/2ⁿ). The pink states switch off the CZs after the last qubit.
  params: {n: size, j: size}
  where: [1 <= j <= n]
  left: Ansatz[n, j](r[1..4]) Pink(r[1]) Pink(r[2]) Pink(r[3]) Pink(r[4])
  right: Scalar[if(mod(n, 4) == 1, 0, if(mod(n, 4) == 3, 2, 1))/2^n]
