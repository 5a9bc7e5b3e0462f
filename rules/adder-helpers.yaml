# Lemmas on binary numbers that the paper uses without stating them. Each has a proof in proofs/.
- name: adder-on-bits
  about: Σ₁ gives the sum and the carry of three bits.
  params: {c: bit, x: bit, y: bit}
  outputs: s, d
  left: Pink[c*pi](e) Pink[x*pi](a) Pink[y*pi](b) Sigma[1](e, a, b, s, d)
  right: Pink[mod(c + x + y, 2)*pi](s) Pink[div(c + x + y, 2)*pi](d)

- name: binary-orthogonal
  about: Two k-bit numbers have the same bits only if they are equal.
  params: {k: size, a: integer, b: integer}
  where: [0 <= a < 2^k, 0 <= b < 2^k]
  left: Binary[k, a](z[1..k]) Binary[k, b](z[1..k])
  right: Scalar[if(a == b, 1, 0)]

- name: phases-on-bits
  about: n phases α on a basis state give α times its Hamming weight.
  label: eqn:theta-simp
  params:
    n: size
    alpha: real
    x[1..n]: bit
  left: each i in 1..n { Pink[x[i]*pi](a[i]) Z[alpha](a[i]) }
  right: Scalar[exp(I*alpha*sum(x[1..n]))]

- name: triangle-on-bits
  about: The entries of the triangle.
  params: {j: bit, k: bit}
  left: Pink[j*pi](a) T(a, b) Pink[k*pi](b)
  right: Scalar[1 - k + j*k]

- name: two-weights-agree
  about: Two pairs of bits weigh the same if their parities agree, and their first bits too when even.
  remark: It does the work of the paper's int2simp, whose figure is lost.
  outputs: a, b, c, d
  left: Weight[2](a, c, z[1..2]) Weight[2](b, d, z[1..2])
  right: >
    Z(a, p, u) Z(b, q, v) Pink(c, p, r) Pink(d, q, s)
    Pink(u, v, m) T(t, m) Z(r, s, t)
