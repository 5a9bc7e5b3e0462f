# The gadget that `diff-boxes` puts on each box. Its control wire chooses the box or its derivative.

- name: diff-gadget-off
  about: With a zero on its control, the gadget is the box.
  params: {f: complex, df: complex}
  outputs: y
  left: Pink(c) ZBox[df](c, p) W(y, p, q) ZBox[f](q)
  right: ZBox[f](y)

- name: diff-gadget-on
  about: With a one on its control, the gadget is the box's derivative.
  params: {f: complex, df: complex}
  outputs: y
  left: Pink[pi](c) ZBox[df](c, p) W(y, p, q) ZBox[f](q)
  right: Pink[pi](c) ZBox[df](c, y)

- name: diff-gadgets-split
  about: The W picks the last gadget or one of the others, as in the product rule.
  params:
    n: size
    f[1..n]: complex
    df[1..n]: complex
    g: complex
    dg: complex
  outputs: y[1..n], z
  left: >
    Pink[pi](h) W(h, c[1..n], e)
    each i in 1..n { ZBox[df[i]](c[i], p[i]) W(y[i], p[i], q[i]) ZBox[f[i]](q[i]) }
    ZBox[dg](e, r) W(z, r, s) ZBox[g](s)
  right: >
    Pink[pi](e) ZBox[dg](e, z) each i in 1..n { ZBox[f[i]](y[i]) }
    + ZBox[g](z) Pink[pi](h) W(h, c[1..n])
    each i in 1..n { ZBox[df[i]](c[i], p[i]) W(y[i], p[i], q[i]) ZBox[f[i]](q[i]) }
