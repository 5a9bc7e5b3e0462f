# The integration theorems, and the examples that follow from them.
- proves: phases-on-bits
  induction: n
  cases:
    - when: n == 0
    - when: n >= 1
      steps:
        - by: phases-on-bits
          to: Scalar[exp(I*alpha*sum(x[1..n-1]))] Pink[x[n]*pi](a[n]) Z[alpha](a[n])
        - by: copy-bit

- proves: circuit-sum
  remark: The paper sums over the basis states. Here they are plugged in, which says the same.
  basis: {"x[1..n]": a, "y[1..n]": b}
  steps:
    - by: linearity
      to: >
        mean[theta]{ each i in 1..n {
          Pink[a[i]*pi](x[i]) Z[k*theta](x[i]) Pink[b[i]*pi](y[i]) Z[-k*theta](y[i]) } }
    - by: phases-on-bits
      to: mean[theta]{ Scalar[exp(I*k*theta*sum(a[1..n]))] Scalar[exp(-I*k*theta*sum(b[1..n]))] }
    - by: mean-exponential
      to: Scalar[if(sum(a[1..n]) == sum(b[1..n]), 1, 0)]
    - by: P

- proves: integrate-circuit
  steps:
    - by: circuit-sum
      to: P[n](x[1..n], y[1..n])
    - by: weight-projector

- proves: integrate-general
  steps:
    - by: Ept
      to: >
        mean[theta]{
          each i in 1..m { Z[k*theta](x[i]) Z[-k*theta](y[i]) }
          each i in m+1..n { Z[k*theta](x[i]) Z[-k*theta](spare[i]) Pink(spare[i]) } }
    - by: integrate-circuit

- proves: integrate-one
  steps:
    - by: integrate-circuit
      to: Weight[1](x, z) Weight[1](y, z)
    - by: Weight

- proves: integrate-three
  steps:
    - by: integrate-circuit
      to: Weight[3](x[2], x[3], x[1], s, d) Weight[3](y[2], y[3], y[1], s, d)
    - by: Weight
      to: Sigma[1](x[1..3], s, d) Sigma[1](y[1..3], s, d)
    - by: Sigma
      to: >
        W(h, p[1..3]) W(g, q[1..3]) Pink(h, g, k, l) Z(u[1..3], v[1..3], k, l)
        each i in 1..3 { Pink(x[i], p[i], u[i]) Pink(y[i], q[i], v[i]) }
    - by: Hopf

- proves: triangle-on-bits
  split: [j, k]
  steps:
    - by: [Bas0, Bas1, Ept, scalar-box]

- proves: two-weights-agree
  remark: By comparing basis states.
  basis: {a: ka, b: kb, c: kc, d: kd}
  steps:
    - by: weight-projector
      to: Pink[ka*pi](a) Pink[kb*pi](b) Pink[kc*pi](c) Pink[kd*pi](d) P[2](a, c, b, d)
    - by: P
      to: Scalar[if(ka + kc == kb + kd, 1, 0)]
    - by: triangle-on-bits
      with: {j: "mod(ka + kc, 2)", k: "mod(ka + kb, 2)"}
      to: Pink[(ka + kb + kc + kd)*pi]() Pink[(ka + kc)*pi](t) T(t, m) Pink[(ka + kb)*pi](m)
    - by: copy-bit
      to: Pink[(ka + kc)*pi](r) Pink[(kb + kd)*pi](s) Z(r, s, t) T(t, m) Pink[(ka + kb)*pi](m)
    - by: copy-bit

- proves: integrate-two
  steps:
    - by: integrate-circuit
      to: Weight[2](a, c, z[1..2]) Weight[2](b, d, z[1..2])
    - by: two-weights-agree
