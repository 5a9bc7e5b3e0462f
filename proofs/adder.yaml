# The adder and the Hamming weight, for every n.
- proves: adder-on-bits
  steps:
    - by: Sigma
      to: >
        Pink[c*pi](e) Pink[x*pi](a) Pink[y*pi](b) Pink(e, p1, q1) Pink(a, p2, q2) Pink(b, p3, q3)
        W(h, p1, p2, p3) Pink(h, k, s) Z(q1, q2, q3, k, d)
    - by: full-adder

- proves: adder
  induction: n
  let: {low: "c + mod(x, 2) + mod(y, 2)"}
  cases:
    - when: n == 1
      steps:
        - by: Binary
          to: >
            Pink[c*pi](e) Pink[mod(x, 2)*pi](a[1]) Pink[mod(y, 2)*pi](b[1])
            Sigma[1](e, a[1], b[1], z[1], z[2])
        - by: adder-on-bits
          to: Pink[mod(low, 2)*pi](z[1]) Pink[div(low, 2)*pi](z[2])
        - by: Binary
    - when: n >= 2
      steps:
        - by: Binary
          to: >
            Pink[c*pi](e) Pink[mod(x, 2)*pi](a[1]) Pink[mod(y, 2)*pi](b[1])
            Binary[n-1, div(x, 2)](a[2..n]) Binary[n-1, div(y, 2)](b[2..n])
            Sigma[n](e, a[1..n], b[1..n], z[1..n], z[n+1])
        - by: Sigma
          to: >
            Pink[c*pi](e) Pink[mod(x, 2)*pi](a[1]) Pink[mod(y, 2)*pi](b[1])
            Binary[n-1, div(x, 2)](a[2..n]) Binary[n-1, div(y, 2)](b[2..n])
            Sigma[1](e, a[1], b[1], z[1], f) Sigma[n-1](f, a[2..n], b[2..n], z[2..n], z[n+1])
        - by: adder-on-bits
          to: >
            Pink[mod(low, 2)*pi](z[1]) Pink[div(low, 2)*pi](f)
            Binary[n-1, div(x, 2)](a[2..n]) Binary[n-1, div(y, 2)](b[2..n])
            Sigma[n-1](f, a[2..n], b[2..n], z[2..n], z[n+1])
        - by: adder
          to: Pink[mod(low, 2)*pi](z[1]) Binary[n, div(x, 2) + div(y, 2) + div(low, 2)](z[2..n+1])
        - by: Binary

- proves: hamming-weight
  induction: n
  let:
    t: div(n, 2)
    k: bitlength(div(n, 2))
    first: sum(x[1..t])
    second: sum(x[t+1..2*t])
  cases:
    - when: n == 1
      steps:
        - by: Weight
          to: Pink[x[1]*pi](z[1])
        - by: Binary
    - when: n >= 2 and mod(n, 2) == 0
      steps:
        - by: Weight
          to: >
            each i in 1..n { Pink[x[i]*pi](a[i]) }
            Weight[t](a[1..t], u[1..k]) Weight[t](a[t+1..2*t], v[1..k])
            Pink(c) Sigma[k](c, u[1..k], v[1..k], z[1..k], z[k+1])
        - by: hamming-weight
          to: >
            Binary[k, first](u[1..k]) Binary[k, second](v[1..k])
            Pink(c) Sigma[k](c, u[1..k], v[1..k], z[1..k], z[k+1])
        - by: adder
    - when: n >= 2 and mod(n, 2) == 1
      steps:
        - by: Weight
          to: >
            each i in 1..n { Pink[x[i]*pi](a[i]) }
            Weight[t](a[1..t], u[1..k]) Weight[t](a[t+1..2*t], v[1..k])
            Sigma[k](a[n], u[1..k], v[1..k], z[1..k], z[k+1])
        - by: hamming-weight
          to: >
            Binary[k, first](u[1..k]) Binary[k, second](v[1..k])
            Pink[x[n]*pi](c) Sigma[k](c, u[1..k], v[1..k], z[1..k], z[k+1])
        - by: adder

- proves: binary-orthogonal
  induction: k
  cases:
    - when: k == 0
      steps:
        - by: Binary
    - when: k >= 1
      steps:
        - by: Binary
          to: >
            Pink[mod(a, 2)*pi](z[1]) Binary[k-1, div(a, 2)](z[2..k])
            Pink[mod(b, 2)*pi](z[1]) Binary[k-1, div(b, 2)](z[2..k])
        - by: binary-orthogonal

- proves: weight-projector
  basis: {"x[1..n]": a, "y[1..n]": b}
  let: {k: bitlength(n)}
  steps:
    - by: P
      to: Scalar[if(sum(a[1..n]) == sum(b[1..n]), 1, 0)]
    - by: binary-orthogonal
      to: Binary[k, sum(a[1..n])](z[1..k]) Binary[k, sum(b[1..n])](z[1..k])
    - by: hamming-weight
