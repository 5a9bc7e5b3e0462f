# Lemmas that the paper does not state as equations of their own. Each has a proof in proofs/.

# States and π phases through spiders

- name: copy-zero
  about: A green box copies the zero state to all its other legs.
  params: {a: complex, n: size}
  outputs: x[1..n]
  left: Pink(m) ZBox[a](m, x[1..n])
  right: each i in 1..n { Pink(x[i]) }

- name: copy-one
  about: A green box copies the one state to all its other legs, and leaves its label.
  params: {a: complex, n: size}
  outputs: x[1..n]
  left: Pink[pi](m) ZBox[a](m, x[1..n])
  right: Scalar[a] each i in 1..n { Pink[pi](x[i]) }

- name: copy-bit
  about: A green box copies either basis state.
  params: {k: bit, a: complex, n: size}
  outputs: x[1..n]
  left: Pink[k*pi](m) ZBox[a](m, x[1..n])
  right: Scalar[1 - k + k*a] each i in 1..n { Pink[k*pi](x[i]) }

- name: copy-green
  about: A pink spider copies a green state of phase 0 or π.
  params: {j: bit, k: bit, n: size}
  outputs: x[1..n]
  left: Z[j*pi](m) Pink[k*pi](m, x[1..n])
  right: Scalar[1 - 2*j*k] each i in 1..n { Z[j*pi](x[i]) }

- name: pi-through-box
  about: A pink π is copied to every other leg of a green box, and inverts its label.
  params: {a: complex, n: size}
  where: [a != 0]
  inputs: x
  outputs: y[1..n]
  left: Pink[pi](x, m) ZBox[a](m, y[1..n])
  right: Scalar[a] ZBox[1/a](x, p[1..n]) each i in 1..n { Pink[pi](p[i], y[i]) }

- name: green-pi-through-pink
  about: A green π is copied to every other leg of a pink spider.
  params: {k: bit, n: size}
  inputs: x
  outputs: y[1..n]
  left: Z[pi](x, m) Pink[k*pi](m, y[1..n])
  right: Scalar[1 - 2*k] Pink[k*pi](x, p[1..n]) each i in 1..n { Z[pi](p[i], y[i]) }

- name: box-in-basis
  about: A green state is the zero state plus its label times the one state.
  params: {a: complex}
  outputs: y
  left: ZBox[a](y)
  right: Pink(y) + Scalar[a] Pink[pi](y)

- name: wire-in-basis
  about: A wire carries either a zero or a one.
  inputs: x
  outputs: y
  left: Id(x, y)
  right: Pink(x) Pink(y) + Pink[pi](x) Pink[pi](y)

# Spiders

- name: leg-boxes-fuse
  about: Equal boxes on n legs of a green spider fuse into it.
  params: {a: complex, n: size}
  where: [a != 0]
  inputs: x
  outputs: y[1..n]
  left: Z(x, m[1..n]) each i in 1..n { ZBox[a](m[i], y[i]) }
  right: ZBox[a^n](x, y[1..n])

- name: leg-phases-fuse
  about: Equal phases on n legs of a green spider fuse into it.
  params: {alpha: real, n: size}
  inputs: x
  outputs: y[1..n]
  left: Z(x, m[1..n]) each i in 1..n { Z[alpha](m[i], y[i]) }
  right: Z[n*alpha](x, y[1..n])

- name: red-fuse
  about: Red spiders that share a wire fuse, and their phases add.
  params: {alpha: real, beta: real, n: size, m: size}
  inputs: x[1..n]
  outputs: y[1..m]
  left: X[alpha](x[1..n], w) X[beta](w, y[1..m])
  right: X[alpha + beta](x[1..n], y[1..m])

- name: red-to-pink
  about: A red spider of phase 0 or π is a multiple of the pink one.
  params: {k: bit, n: size}
  outputs: x[1..n]
  left: X[k*pi](x[1..n])
  right: Scalar[sqrt(2)^(2-n)] Pink[k*pi](x[1..n])

- name: hadamard-on-bit
  about: The Hadamard sends a basis state to a green state.
  params: {k: bit}
  outputs: y
  left: Pink[k*pi](m) H(m, y)
  right: Scalar[1/sqrt(2)] Z[k*pi](y)

- name: hadamard-pi
  about: A pink π passes a Hadamard and turns green.
  inputs: x
  outputs: y
  left: Pink[pi](x, m) H(m, y)
  right: H(x, m) Z[pi](m, y)

- name: pink-loop
  about: A loop on a pink spider is a factor 2.
  params: {k: bit, n: size}
  outputs: x[1..n]
  left: Pink[k*pi](x[1..n], w, w)
  right: Scalar[2] Pink[k*pi](x[1..n])

- name: bialgebra-green
  about: B2, where the green spider has any number of legs.
  params: {n: size}
  inputs: a, b
  outputs: y[1..n]
  left: Pink(a, b, m) Z(m, y[1..n])
  right: Z(a, p[1..n]) Z(b, q[1..n]) each i in 1..n { Pink(p[i], q[i], y[i]) }

- name: bialgebra-pink
  about: B2, where the pink spider has any number of legs.
  params: {n: size}
  inputs: a, b
  outputs: y[1..n]
  left: Z(a, b, m) Pink(m, y[1..n])
  right: Pink(a, p[1..n]) Pink(b, q[1..n]) each i in 1..n { Z(p[i], q[i], y[i]) }

# The W spider

- name: W-no-legs
  about: A W with no legs is the zero effect.
  inputs: h
  left: W(h)
  right: Pink(h)

- name: W-one-leg
  about: A W with one leg is a wire.
  inputs: h
  outputs: x
  left: W(h, x)
  right: Id(h, x)

- name: W-fuse
  about: A W whose head is on a leg of another fuses into it.
  params: {n: size, k: size}
  inputs: h
  outputs: x[1..n], y[1..k]
  left: W(h, m, y[1..k]) W(m, x[1..n])
  right: W(h, x[1..n], y[1..k])

- name: W-on-one-last
  about: W sends the one state to its last leg, or else to one of the others.
  params: {n: size}
  outputs: x[1..n], y
  left: Pink[pi](h) W(h, x[1..n], y)
  right: Pink[pi](y) each i in 1..n { Pink(x[i]) } + Pink(y) Pink[pi](h) W(h, x[1..n])

- name: W-leg-zero
  about: A leg of a W that is plugged by zero drops off.
  params: {n: size}
  inputs: h
  outputs: x[1..n]
  left: W(h, x[1..n], m) Pink(m)
  right: W(h, x[1..n])

- name: W-leg-one
  about: A one on a leg of a W forces a one on its head and zeros on its other legs.
  params: {n: size}
  inputs: h
  outputs: x[1..n]
  left: W(h, x[1..n], m) Pink[pi](m)
  right: Pink[pi](h) each i in 1..n { Pink(x[i]) }

- name: W-plug-green
  about: A W with one leg plugged by the green state is a triangle.
  inputs: h
  outputs: x
  left: W(h, x, m) Z(m)
  right: T(h, x)

- name: W-copies-box
  about: Pcy, for a W with any number of legs.
  params: {a: complex, n: size}
  inputs: h
  outputs: x[1..n]
  left: ZBox[a](h, m) W(m, x[1..n])
  right: W(h, p[1..n]) each i in 1..n { ZBox[a](p[i], x[i]) }

# The one-bit adder

- name: adder-symmetric
  about: Σ₁ is symmetric in its first two inputs.
  section: appendix B
  label: lem:adder-sym
  drawing: inline
  inputs: c, x, y
  outputs: s, d
  left: Sigma[1](c, x, y, s, d)
  right: Sigma[1](x, c, y, s, d)

- name: adder-symmetric-last
  about: Σ₁ is symmetric in its last two inputs.
  section: appendix B
  label: lem:adder-sym
  drawing: inline
  inputs: c, x, y
  outputs: s, d
  left: Sigma[1](c, x, y, s, d)
  right: Sigma[1](c, y, x, s, d)

- name: adder-symmetric-outer
  about: Σ₁ is symmetric in its first and last inputs.
  section: appendix B
  label: lem:adder-sym
  drawing: inline
  inputs: c, x, y
  outputs: s, d
  left: Sigma[1](c, x, y, s, d)
  right: Sigma[1](y, x, c, s, d)

- name: full-adder-0
  about: Σ₁ on the state with no bit set.
  section: appendix B
  label: integrate/adder/correct/base0
  drawing: inline
  outputs: s, d
  left: Pink(c) Pink(x) Pink(y) Sigma[1](c, x, y, s, d)
  right: Pink(s) Pink(d)

- name: full-adder-1
  about: Σ₁ on a state with one bit set.
  section: appendix B
  label: integrate/adder/correct/base1
  drawing: inline
  outputs: s, d
  left: Pink[pi](c) Pink(x) Pink(y) Sigma[1](c, x, y, s, d)
  right: Pink[pi](s) Pink(d)

- name: full-adder-2
  about: Σ₁ on a state with two bits set.
  section: appendix B
  label: integrate/adder/correct/base2
  drawing: inline
  outputs: s, d
  left: Pink[pi](c) Pink[pi](x) Pink(y) Sigma[1](c, x, y, s, d)
  right: Pink(s) Pink[pi](d)

- name: full-adder-3
  about: Σ₁ on the state with all three bits set.
  section: appendix B
  label: integrate/adder/correct/base3
  drawing: inline
  outputs: s, d
  left: Pink[pi](c) Pink[pi](x) Pink[pi](y) Sigma[1](c, x, y, s, d)
  right: Pink[pi](s) Pink[pi](d)
