# yaml-language-server: $schema=../.zxv/schema.json
- name: flipped-box
  about: A box between two pink π spiders has its label inverted, and fuses with the next.
  params: {a: complex, b: complex}
  where: [a != 0]
  inputs: x
  outputs: y
  left: Pink[pi](x, p) ZBox[a](p, q) Pink[pi](q, r) ZBox[b](r, y)
  right: Scalar[a] ZBox[b/a](x, y)
