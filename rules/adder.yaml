# The adder, the Hamming weight, and the integration theorems that rest on them.

- defines: Sigma[n](c, x[1..n], y[1..n], s[1..n], d)
  about: The ripple-carry adder, from carry c to carry d. Bit 1 is the lowest.
  label: def:sum
  section: "4.1"
  drawing: inline
  params: {n: size}
  where: [n >= 1]
  decreasing: n
  max_nodes: 6*n
  cases:
    - when: n == 1
      is: >
        Pink(c, p1, q1) Pink(x[1], p2, q2) Pink(y[1], p3, q3)
        W(h, p1, p2, p3) Pink(h, k, s[1]) Z(q1, q2, q3, k, d)
    - when: n >= 2
      is: Sigma[1](c, x[1], y[1], s[1], e) Sigma[n-1](e, x[2..n], y[2..n], s[2..n], d)

- defines: Weight[n](x[1..n], z[1..bitlength(n)])
  about: The paper's Wₙ, which adds the weights of the two halves of its input. Its size is linear.
  label: def:w, prop:wsize
  remark: The paper bounds the size by the master theorem. Here the recurrence gives 14n − 6·bitlength(n) − 7 nodes at most.
  section: "4.1"
  drawing: inferred
  params: {n: size}
  where: [n >= 1]
  let: {t: "div(n, 2)", k: "bitlength(div(n, 2))"}
  decreasing: n
  max_nodes: 14*n - 6*bitlength(n) - 7
  cases:
    - when: n == 1
      is: Id(x[1], z[1])
    - when: n >= 2 and mod(n, 2) == 0
      is: >
        Weight[t](x[1..t], a[1..k]) Weight[t](x[t+1..2*t], b[1..k])
        Pink(c) Sigma[k](c, a[1..k], b[1..k], z[1..k], z[k+1])
    - when: n >= 2 and mod(n, 2) == 1
      is: >
        Weight[t](x[1..t], a[1..k]) Weight[t](x[t+1..2*t], b[1..k])
        Sigma[k](x[n], a[1..k], b[1..k], z[1..k], z[k+1])

- defines: Binary[k, v](z[1..k])
  about: The basis state that holds the k lowest bits of v.
  section: "4.1"
  params: {k: size, v: integer}
  decreasing: k
  cases:
    - when: k == 0
      is: Scalar[1]
    - when: k >= 1
      is: Pink[mod(v, 2)*pi](z[1]) Binary[k-1, div(v, 2)](z[2..k])

- defines: P[n](x[1..n], y[1..n])
  about: The Hamming weight projector.
  label: def:P
  section: "4.1"
  drawing: inline
  params: {n: size}
  entry: if(sum(x[1..n]) == sum(y[1..n]), 1, 0)

- name: adder
  about: Σₙ adds two n-bit numbers and a carry.
  label: lem:sigmacorrect
  section: "4.1"
  drawing: inline
  params: {n: size, c: bit, x: integer, y: integer}
  where: [n >= 1, 0 <= x < 2^n, 0 <= y < 2^n]
  outputs: z[1..n+1]
  left: >
    Pink[c*pi](e) Binary[n, x](a[1..n]) Binary[n, y](b[1..n])
    Sigma[n](e, a[1..n], b[1..n], z[1..n], z[n+1])
  right: Binary[n+1, x + y + c](z[1..n+1])

- name: hamming-weight
  about: Wₙ gives the Hamming weight of its input, in binary.
  label: lem:wcorrect
  section: "4.1"
  drawing: inline
  params:
    n: size
    x[1..n]: bit
  where: [n >= 1]
  outputs: z[1..bitlength(n)]
  left: each i in 1..n { Pink[x[i]*pi](a[i]) } Weight[n](a[1..n], z[1..bitlength(n)])
  right: Binary[bitlength(n), sum(x[1..n])](z[1..bitlength(n)])

- name: weight-projector
  about: Pₙ is Wₙ followed by its transpose.
  label: cor:psplit
  section: "4.1"
  drawing: inferred
  params: {n: size}
  where: [n >= 1]
  outputs: x[1..n], y[1..n]
  left: P[n](x[1..n], y[1..n])
  right: Weight[n](x[1..n], z[1..bitlength(n)]) Weight[n](y[1..n], z[1..bitlength(n)])

- name: circuit-sum
  about: The mean of n phases kθ and n phases −kθ keeps the basis states of equal weight.
  label: lem:circsum
  section: "4.1"
  drawing: inline
  params: {n: size, theta: real, k: integer}
  where: [k != 0]
  outputs: x[1..n], y[1..n]
  left: mean[theta]{ each i in 1..n { Z[k*theta](x[i]) Z[-k*theta](y[i]) } }
  right: P[n](x[1..n], y[1..n])

- name: integrate-circuit
  about: The mean of n phases kθ and n phases −kθ, as one diagram.
  label: thm:circ-int
  remark: It needs n ≥ 1, since Wₙ starts at W₁. So do the statements about Σₙ, Wₙ and general m.
  section: "4.1"
  drawing: inline
  params: {n: size, theta: real, k: integer}
  where: [n >= 1, k != 0]
  outputs: x[1..n], y[1..n]
  left: mean[theta]{ each i in 1..n { Z[k*theta](x[i]) Z[-k*theta](y[i]) } }
  right: Weight[n](x[1..n], z[1..bitlength(n)]) Weight[n](y[1..n], z[1..bitlength(n)])

- name: integrate-general
  about: With only m ≤ n phases −kθ, pink states fill the spare wires.
  label: integrate/general-int
  section: "4.2"
  drawing: inline
  params: {n: size, m: size, theta: real, k: integer}
  where: [n >= 1, m <= n, k != 0]
  outputs: x[1..n], y[1..m]
  left: >
    mean[theta]{ each i in 1..n { Z[k*theta](x[i]) } each i in 1..m { Z[-k*theta](y[i]) } }
  right: >
    Weight[n](x[1..n], z[1..bitlength(n)])
    Weight[n](y[1..m], spare[m+1..n], z[1..bitlength(n)]) each i in m+1..n { Pink(spare[i]) }
