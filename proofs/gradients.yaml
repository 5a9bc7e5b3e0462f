# The mean and the variance of a gradient, and the barren plateau.
- proves: gradient-mean
  steps:
    - by: parameter-shift
      to: mean[theta]{ Z[theta + pi/2](x, p) Pink[pi](p, q) Z[-theta - pi/2](q, y) }
    - by: integrate-one
      to: Z[pi/2](x, p, m) Pink[pi](p, q) Z[-pi/2](q, y, m)
    - by: pi-loop-vanishes

- proves: mean-across-pi
  steps:
    - by: Pic
      to: >
        Z(w, p, u, v, q, e) Pink[pi](e, x) Z(y, c, g) Pink[pi](g, h) Z(h, d, z)
        Pink(c, p, r) Pink[pi](d, q, s) Pink[pi](u, v, m) T(t, m) Z(r, s, t)
    - by: Hopf
      to: >
        Z(w, p, q, e) Pink[pi](e, x) Z(y, c, g) Pink[pi](g, h) Z(h, d, z)
        Pink(c, p, r) Pink[pi](d, q, s) Pink[pi](m) T(t, m) Z(r, s, t)
    - by: [triangle-fixes-one, copy-one]
      to: Z(w, p, e, h, z) Pink[pi](e, x) Z(y, c, g) Pink[pi](g, h) Pink[pi](c, p)
    - by: Pic

- proves: gradient-across-pi
  steps:
    - by: Pic
      to: Z(w, p, e, h, z) Pink[pi](e, x) Z(y, c, g) Pink[pi](g, h) Pink[pi](c, p)
    - by: Pic

- proves: gradient-square
  steps:
    - by: parameter-shift
      to: >
        mean[theta]{
          Z[theta + pi/2](a, e) Pink[pi](e, f) Z[-theta - pi/2](f, b)
          Z[theta + pi/2](c, g) Pink[pi](g, h) Z[-theta - pi/2](h, d) }
    - by: integrate-two
      to: >
        Z[pi/2](a, e, p, u) Pink[pi](e, f) Z[-pi/2](f, b, q, v)
        Z[pi/2](c, g, y) Pink[pi](g, h) Z[-pi/2](h, d, z)
        Pink(y, p, r) Pink(z, q, s) Pink(u, v, m) T(t, m) Z(r, s, t)
    - by: mean-across-pi
      to: Z(a, p, q, d) Pink[pi](p, x) Z[-pi/2](x, b) Pink[pi](q, y) Z[pi/2](y, c)
    - by: pi-commute
      to: Z(a, p, q, d) Pink[pi](p, b) Pink[pi](q, c)
    - by: Pic

- proves: variance
  steps:
    - by: gradient-square
      to: >
        Z(a, p0, u0) Z(b, q0, v0) Pink[pi](p0, c) Pink[pi](q0, d) Pink[pi](u0, v0)
        each i in 1..m { mean[theta]{ Z[theta](e[i]) Z[-theta](f[i]) Z[theta](g[i]) Z[-theta](h[i]) } }
    - by: integrate-two

- proves: qubit-simplified
  steps:
    - by: Qubit
      to: >
        Z(p[1], a, e) H(e, s1) Z[pi](s1, s2) H(f, s2) Z(f, b, p[2])
        each i in 1..2 { H(o[i], p[i]) Z(l[i], o[i], m[i]) H(m[i], r[i]) }
    - by: pink-spider

- proves: row-from-spider
  steps:
    - by: hadamard-pi
      to: >
        Z(p[1..4]) Z(l[1], o[1], m[1]) Z[pi](l[2], o[2], m[2]) Z[pi](l[3], o[3], m[3])
        Z(l[4], o[4], m[4]) each i in 1..4 { H(o[i], p[i]) H(m[i], r[i]) }
    - by: pink-spider
      with: {n: 4}
      to: >
        Scalar[1/2] Pink(o[1..4]) Z(l[1], o[1], m[1]) Z[pi](l[2], o[2], m[2])
        Z[pi](l[3], o[3], m[3]) Z(l[4], o[4], m[4]) each i in 1..4 { H(m[i], r[i]) }
    - by: Row

- proves: ansatz-row
  cases:
    - when: n == j
      steps:
        - by: Ansatz
          to: >
            Ansatz[n-1, j](l[1..4]) Qubit(a, b, l[1..2], r[1..2]) Qubit(c, d, l[3..4], r[3..4])
            mean[t]{ diff[t]{ Z[t](a) Z[-t](b) } diff[t]{ Z[t](c) Z[-t](d) } }
        - by: gradient-square
          to: >
            Ansatz[n-1, j](l[1..4]) Qubit(a, b, l[1..2], r[1..2]) Qubit(c, d, l[3..4], r[3..4])
            Z(a, x, u) Z(b, y, v) Pink[pi](x, c) Pink[pi](y, d) Pink[pi](u, v)
        - by: qubit-simplified
          to: >
            Ansatz[n-1, j](l[1..4]) each i in 1..4 { H(o[i], p[i]) Z(l[i], o[i], m[i]) H(m[i], r[i]) }
            Z(p[1], a, e) Pink[pi](e, f) Z(f, b, p[2]) Z(p[3], c, g) Pink[pi](g, h) Z(h, d, p[4])
            Z(a, x, u) Z(b, y, v) Pink[pi](x, c) Pink[pi](y, d) Pink[pi](u, v)
        - by: gradient-across-pi
          to: &spider >
            Ansatz[n-1, j](l[1..4]) each i in 1..4 { H(o[i], p[i]) Z(l[i], o[i], m[i]) H(m[i], r[i]) }
            Z(p[1], u, v, p[4]) Pink[pi](u, p[2]) Pink[pi](v, p[3])
        - by: row-from-spider
    - when: n != j
      steps:
        - by: Ansatz
          to: >
            Ansatz[n-1, j](l[1..4]) Qubit(a, b, l[1..2], r[1..2]) Qubit(c, d, l[3..4], r[3..4])
            mean[t]{ Z[t](a) Z[-t](b) Z[t](c) Z[-t](d) }
        - by: integrate-two
          to: >
            Ansatz[n-1, j](l[1..4]) Qubit(a, b, l[1..2], r[1..2]) Qubit(c, d, l[3..4], r[3..4])
            Z(a, x, u) Z(b, y, v) Pink(c, x, q) Pink(d, y, s) Pink(u, v, w) T(z, w) Z(q, s, z)
        - by: qubit-simplified
          to: >
            Ansatz[n-1, j](l[1..4]) each i in 1..4 { H(o[i], p[i]) Z(l[i], o[i], m[i]) H(m[i], r[i]) }
            Z(p[1], a, e) Pink[pi](e, f) Z(f, b, p[2]) Z(p[3], c, g) Pink[pi](g, h) Z(h, d, p[4])
            Z(a, x, u) Z(b, y, v) Pink(c, x, q) Pink(d, y, s) Pink(u, v, w) T(z, w) Z(q, s, z)
        - by: mean-across-pi
          to: *spider
        - by: row-from-spider

- proves: row-colours
  split: [k]
  steps:
    - by: hadamard-pi
      to: >
        Pink(m[1..4]) H(m[1], r[1]) H(m[2], u) H(m[3], v) H(m[4], r[4])
        Pink[k*pi](u, r[2]) Pink[k*pi](v, r[3])
    - by: pink-spider
      with: {n: 4}
      to: >
        Scalar[2] Z(p[1..4]) each i in 1..4 { H(p[i], m[i]) }
        H(m[1], r[1]) H(m[2], u) H(m[3], v) H(m[4], r[4]) Pink[k*pi](u, r[2]) Pink[k*pi](v, r[3])
    - by: H2

- proves: row-on-pink
  steps:
    - by: Row
      to: >
        Scalar[1/2] Pink(l[1..4]) Pink(o[1..4])
        Z(l[1], o[1], m[1]) Z(l[2], o[2], u) Z(l[3], o[3], v) Z(l[4], o[4], m[4])
        Z[(k+1)*pi](u, m[2]) Z[(k+1)*pi](v, m[3]) each i in 1..4 { H(m[i], r[i]) }
    - by: bialgebra-pink
      with: {n: 4}
      to: >
        Scalar[1/2] Pink(a) Pink(b) Z(a, b, c) Pink(c, m[1], u, v, m[4])
        Z[(k+1)*pi](u, m[2]) Z[(k+1)*pi](v, m[3]) each i in 1..4 { H(m[i], r[i]) }
    - by: B1
      to: >
        Scalar[1/2] Pink(m[1], u, v, m[4])
        Z[(k+1)*pi](u, m[2]) Z[(k+1)*pi](v, m[3]) each i in 1..4 { H(m[i], r[i]) }
    - by: row-colours

- proves: row-on-green
  split: [k]
  steps:
    - by: Row
      to: >
        Z(l[1], u, v, l[4]) Pink[k*pi](u, l[2]) Pink[k*pi](v, l[3]) Scalar[1/2] Pink(o[1..4])
        Z(l[1], o[1], m[1]) Z[pi](l[2], o[2], m[2]) Z[pi](l[3], o[3], m[3]) Z(l[4], o[4], m[4])
        each i in 1..4 { H(m[i], r[i]) }
    - by: pi-through-box
      with: {n: 2}
      to: >
        Scalar[1/2] Pink(o[1..4]) Z(o[1..4], m[1], u, v, m[4])
        Pink[k*pi](u, m[2]) Pink[k*pi](v, m[3]) each i in 1..4 { H(m[i], r[i]) }
    - by: Hopf
      to: >
        Scalar[1/2] Z(m[1], u, v, m[4])
        Pink[k*pi](u, m[2]) Pink[k*pi](v, m[3]) each i in 1..4 { H(m[i], r[i]) }
    - by: hadamard-pi
      to: >
        Scalar[1/2] Z(m[1..4]) H(m[1], r[1]) H(m[2], u) H(m[3], v) H(m[4], r[4])
        Z[k*pi](u, r[2]) Z[k*pi](v, r[3])
    - by: pink-spider
      with: {n: 4}

- proves: ansatz-odd
  induction: m
  cases:
    - when: m == 0
      steps:
        - by: ansatz-row
          to: Ansatz[0, j](l[1..4]) Row(l[1..4], r[1..4])
        - by: [Ansatz, Row]
          to: >
            Scalar[1/2] Pink(m[1], u, v, m[4]) Z[pi](u, m[2]) Z[pi](v, m[3])
            each i in 1..4 { H(m[i], r[i]) }
        - by: row-colours
    - when: m >= 1
      steps:
        - by: ansatz-row
          to: Ansatz[2*m - 1, j](x[1..4]) Row(x[1..4], l[1..4]) Row(l[1..4], r[1..4])
        - by: ansatz-odd
          with: {m: m - 1}
          to: >
            Scalar[1/4^(m-1)] Z(x[1], u, v, x[4]) Pink[m*pi](u, x[2]) Pink[m*pi](v, x[3])
            Row(x[1..4], l[1..4]) Row(l[1..4], r[1..4])
        - by: row-on-green
          to: >
            Scalar[1/4^m] Pink(l[1], u, v, l[4]) Z[m*pi](u, l[2]) Z[m*pi](v, l[3])
            Row(l[1..4], r[1..4])
        - by: row-on-pink

- proves: barren-plateau
  remark: >
    The two halves of the variance theorem are applied qubit by qubit. Our lemmas on rows do the
    work of the paper's lem:cycle and gridsimp.
  let: {m: "div(n - 1, 2)"}
  cases:
    - when: mod(n, 2) == 1
      steps:
        - by: ansatz-odd
          with: {m: m}
          to: Scalar[1/4^m] Z(a, u, v, b) Pink(a) Pink(b) Pink[(m+1)*pi](u) Pink[(m+1)*pi](v)
        - by: copy-zero
    - when: mod(n, 2) == 0
      steps:
        - by: ansatz-row
          to: >
            Ansatz[n-1, j](l[1..4]) Row(l[1..4], r[1..4]) each i in 1..4 { Pink(r[i]) }
        - by: ansatz-odd
          with: {m: m}
          to: >
            Scalar[1/4^m] Z(l[1], u, v, l[4]) Pink[(m+1)*pi](u, l[2]) Pink[(m+1)*pi](v, l[3])
            Row(l[1..4], r[1..4]) each i in 1..4 { Pink(r[i]) }
        - by: row-on-green
          to: >
            Scalar[1/4^(m+1)] Pink(u, v) Z[(m+1)*pi](u, a) Z[(m+1)*pi](v, b) Pink(a) Pink(b)
        - by: copy-zero
