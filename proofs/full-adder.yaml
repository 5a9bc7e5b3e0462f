# The one-bit adder Σ₁. The four chains follow the paper's figures, diagram for diagram, and cite
# what the figures cite. Aso brings in W-comb, which defines the W with three legs.

- proves: adder-symmetric
  steps:
    - by: Sigma
      to: >
        Pink(c, p1, q1) Pink(x, p2, q2) Pink(y, p3, q3)
        W(h, p1, p2, p3) Pink(h, k, s) Z(q1, q2, q3, k, d)
    - by: Sym
      to: >
        Pink(c, p1, q1) Pink(x, p2, q2) Pink(y, p3, q3)
        W(h, p2, p1, p3) Pink(h, k, s) Z(q1, q2, q3, k, d)
    - by: Sigma

- proves: adder-symmetric-last
  steps:
    - by: Sigma
      to: >
        Pink(c, p1, q1) Pink(x, p2, q2) Pink(y, p3, q3)
        W(h, p1, p2, p3) Pink(h, k, s) Z(q1, q2, q3, k, d)
    - by: Sym
      to: >
        Pink(c, p1, q1) Pink(x, p2, q2) Pink(y, p3, q3)
        W(h, p1, p3, p2) Pink(h, k, s) Z(q1, q2, q3, k, d)
    - by: Sigma

- proves: adder-symmetric-outer
  steps:
    - by: adder-symmetric
      to: Sigma[1](x, c, y, s, d)
    - by: adder-symmetric-last
      to: Sigma[1](x, y, c, s, d)
    - by: adder-symmetric

- proves: full-adder-0
  steps:
    - by: Sigma
      to: >
        Pink(p1, q1) Pink(p2, q2) Pink(p3, q3)
        W(h, p1, p2, p3) Pink(h, k, s) Z(q1, q2, q3, k, d)
    - by: S2
      to: Z(p1, p2, p3, e) W(h, p1, p2, p3) Pink(h, k, s) Z(e, k, d)
    - by: [Aso, W-join]
      to: Z(u, p3, e) Pink(u) Pink(v) W(h, v, p3) Pink(h, k, s) Z(e, k, d)
    - by: B1
      to: Pink(v) Pink(w) W(s, v, w) Pink(d)
    - by: W-plug-zero

- proves: full-adder-1
  remark: The last step plugs the first leg of W, so it also uses Sym, which the paper does not cite.
  steps:
    - by: adder-symmetric
      to: Pink(c) Pink[pi](x) Pink(y) Sigma[1](c, x, y, s, d)
    - by: adder-symmetric-last
      to: Pink(c) Pink(x) Pink[pi](y) Sigma[1](c, x, y, s, d)
    - by: Sigma
      to: >
        Pink(p1, q1) Pink(p2, q2) Pink[pi](p3, q3)
        W(h, p1, p2, p3) Pink(h, k, s) Z(q1, q2, q3, k, d)
    - by: S2
      to: Z(p1, p2, q3, e) Pink[pi](q3, p3) W(h, p1, p2, p3) Pink(h, k, s) Z(e, k, d)
    - by: [Aso, W-join]
      to: Z(u, q3, e) Pink(u) Pink(v) Pink[pi](q3, p3) W(h, v, p3) Pink(h, k, s) Z(e, k, d)
    - by: B1
      to: Pink(v) Pink[pi](w) W(s, v, w) Pink(d)
    - by: W-plug-zero

- proves: full-adder-2
  steps:
    - by: adder-symmetric-last
      to: Pink[pi](c) Pink(x) Pink[pi](y) Sigma[1](c, x, y, s, d)
    - by: adder-symmetric
      to: Pink(c) Pink[pi](x) Pink[pi](y) Sigma[1](c, x, y, s, d)
    - by: Sigma
      to: >
        Pink(p1, q1) Pink[pi](p2, q2) Pink[pi](p3, q3)
        W(h, p1, p2, p3) Pink(h, k, s) Z(q1, q2, q3, k, d)
    - by: S2
      to: >
        Z(p1, q2, q3, e) Pink[pi](q2, p2) Pink[pi](q3, p3)
        W(h, p1, p2, p3) Pink(h, k, s) Z(e, k, d)
    - by: B3
      to: >
        Z(q1, p2, p3, e) Pink[pi](q1, p1)
        W(h, p1, p2, p3) Pink[pi](h, k, s) Z(e, k, f) Pink[pi](f, d)
    - by: [Aso, W-join]
      to: >
        Z(q1, u, e) Pink[pi](q1, p1) Pink(u) Pink(v)
        W(h, p1, v) Pink[pi](h, k, s) Z(e, k, f) Pink[pi](f, d)
    - by: B1
      to: Pink[pi](w) Pink(v) W(h, w, v) Pink[pi](h, s) Pink[pi](d)
    - by: W-plug-zero

- proves: full-adder-3
  steps:
    - by: Sigma
      to: >
        Pink[pi](p1, q1) Pink[pi](p2, q2) Pink[pi](p3, q3)
        W(h, p1, p2, p3) Pink(h, k, s) Z(q1, q2, q3, k, d)
    - by: S2
      to: >
        Z(q1, q2, q3, e) Pink[pi](q1, p1) Pink[pi](q2, p2) Pink[pi](q3, p3)
        W(h, p1, p2, p3) Pink(h, k, s) Z(e, k, d)
    - by: B3
      to: Z(p1, p2, p3, e) W(h, p1, p2, p3) Pink[pi](h, k, s) Z(e, k, f) Pink[pi](f, d)
    - by: [Aso, W-join]
      to: Z(u, p3, e) Pink(u) Pink(v) W(h, v, p3) Pink[pi](h, k, s) Z(e, k, f) Pink[pi](f, d)
    - by: B1
      to: Pink(v) Pink(w) W(h, v, w) Pink[pi](h, s) Pink[pi](d)
    - by: W-plug-zero

- proves: full-adder
  steps:
    - by: Sigma
      to: Pink[c*pi](a1) Pink[x*pi](a2) Pink[y*pi](a3) Sigma[1](a1, a2, a3, s, carry)
  cases:
    - when: c == 0 and x == 0 and y == 0
      steps:
        - by: full-adder-0
    - when: c == 1 and x == 0 and y == 0
      steps:
        - by: full-adder-1
    - when: c == 0 and x == 1 and y == 0
      steps:
        - by: adder-symmetric
          to: Pink[pi](a1) Pink(a2) Pink(a3) Sigma[1](a1, a2, a3, s, carry)
        - by: full-adder-1
    - when: c == 0 and x == 0 and y == 1
      steps:
        - by: adder-symmetric-outer
          to: Pink[pi](a1) Pink(a2) Pink(a3) Sigma[1](a1, a2, a3, s, carry)
        - by: full-adder-1
    - when: c == 1 and x == 1 and y == 0
      steps:
        - by: full-adder-2
    - when: c == 1 and x == 0 and y == 1
      steps:
        - by: adder-symmetric-last
          to: Pink[pi](a1) Pink[pi](a2) Pink(a3) Sigma[1](a1, a2, a3, s, carry)
        - by: full-adder-2
    - when: c == 0 and x == 1 and y == 1
      steps:
        - by: adder-symmetric-outer
          to: Pink[pi](a1) Pink[pi](a2) Pink(a3) Sigma[1](a1, a2, a3, s, carry)
        - by: full-adder-2
    - when: c == 1 and x == 1 and y == 1
      steps:
        - by: full-adder-3
