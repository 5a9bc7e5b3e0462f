# yaml-language-server: $schema=../.zxv/schema.json
- proves: flipped-box
  steps:
    - by: pi-commute  # from the library; `zxv show pi-commute` draws it
      to: Scalar[a] ZBox[1/a](x, p) Pink[pi](p, q) Pink[pi](q, r) ZBox[b](r, y)
    - by: [S1r, S2r, S1]  # the last step ends at the rule's right side
