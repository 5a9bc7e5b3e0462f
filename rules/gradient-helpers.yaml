# Steps towards the variance and the barren plateau. Each has a proof in proofs/.
- name: mean-across-pi
  about: Joined to two π phases, the diagram of integrate-two becomes one spider.
  outputs: w, x, y, z
  left: >
    Z(w, a, e) Pink[pi](e, f) Z(f, b, x) Z(y, c, g) Pink[pi](g, h) Z(h, d, z)
    Z(a, p, u) Z(b, q, v) Pink(c, p, r) Pink(d, q, s) Pink(u, v, m) T(t, m) Z(r, s, t)
  right: Z(w, p, q, z) Pink[pi](p, x) Pink[pi](q, y)

- name: gradient-across-pi
  about: So does the diagram of gradient-square.
  outputs: w, x, y, z
  left: >
    Z(w, a, e) Pink[pi](e, f) Z(f, b, x) Z(y, c, g) Pink[pi](g, h) Z(h, d, z)
    Z(a, p, u) Z(b, q, v) Pink[pi](p, c) Pink[pi](q, d) Pink[pi](u, v)
  right: Z(w, p, q, z) Pink[pi](p, x) Pink[pi](q, y)

- defines: Row(l[1..4], r[1..4])
  about: The five spiders that one qubit adds to the example's variance.
  is: >
    Scalar[1/2] Pink(o[1..4])
    Z(l[1], o[1], m[1]) Z[pi](l[2], o[2], m[2]) Z[pi](l[3], o[3], m[3]) Z(l[4], o[4], m[4])
    each i in 1..4 { H(m[i], r[i]) }

- name: row-from-spider
  about: The form of a row once its angle is integrated out.
  inputs: l[1..4]
  outputs: r[1..4]
  left: >
    Z(p[1], u, v, p[4]) Pink[pi](u, p[2]) Pink[pi](v, p[3])
    each i in 1..4 { H(o[i], p[i]) Z(l[i], o[i], m[i]) H(m[i], r[i]) }
  right: Row(l[1..4], r[1..4])

- name: qubit-simplified
  about: Between two Hadamards, the observable is a pink π.
  inputs: a, b, l[1..2]
  outputs: r[1..2]
  left: Qubit(a, b, l[1..2], r[1..2])
  right: >
    Z(p[1], a, e) Pink[pi](e, f) Z(f, b, p[2])
    each i in 1..2 { H(o[i], p[i]) Z(l[i], o[i], m[i]) H(m[i], r[i]) }

- name: ansatz-row
  about: Every qubit adds the same row, whether or not its angle is the one differentiated.
  params: {n: size, j: size}
  where: [n >= 1]
  outputs: r[1..4]
  left: Ansatz[n, j](r[1..4])
  right: Ansatz[n-1, j](l[1..4]) Row(l[1..4], r[1..4])

- name: row-colours
  about: The Hadamards at the end of a row turn its pink spider green.
  params: {k: bit}
  outputs: r[1..4]
  left: Pink(m[1], u, v, m[4]) Z[k*pi](u, m[2]) Z[k*pi](v, m[3]) each i in 1..4 { H(m[i], r[i]) }
  right: Scalar[2] Z(r[1], u, v, r[4]) Pink[k*pi](u, r[2]) Pink[k*pi](v, r[3])

- name: row-on-pink
  about: A row turns a pink spider green.
  params: {k: bit}
  outputs: r[1..4]
  left: Pink(l[1], u, v, l[4]) Z[k*pi](u, l[2]) Z[k*pi](v, l[3]) Row(l[1..4], r[1..4])
  right: Z(r[1], u, v, r[4]) Pink[(k+1)*pi](u, r[2]) Pink[(k+1)*pi](v, r[3])

- name: row-on-green
  about: A row turns a green spider pink, with a factor 1/4.
  params: {k: bit}
  outputs: r[1..4]
  left: Z(l[1], u, v, l[4]) Pink[k*pi](u, l[2]) Pink[k*pi](v, l[3]) Row(l[1..4], r[1..4])
  right: Scalar[1/4] Pink(r[1], u, v, r[4]) Z[k*pi](u, r[2]) Z[k*pi](v, r[3])

- name: ansatz-odd
  about: The first 2m + 1 qubits, in closed form.
  params: {m: size, j: size}
  outputs: r[1..4]
  left: Ansatz[2*m + 1, j](r[1..4])
  right: Scalar[1/4^m] Z(r[1], u, v, r[4]) Pink[(m+1)*pi](u, r[2]) Pink[(m+1)*pi](v, r[3])
