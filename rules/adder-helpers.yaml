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
