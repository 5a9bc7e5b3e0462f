# A changed rule can break a proof in another file, so the hook verifies whole folders.
- id: zxv-verify
  name: zxv verify
  description: Check every ZX rule and replay every proof in the folders given as args.
  entry: zxv verify
  args: [.]
  language: python
  files: \.(ya?ml|zxr|zxp|qrule|qderive|tikz|tex)$
  pass_filenames: false
