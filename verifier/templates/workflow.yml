name: Verify ZX rules

on: [push, pull_request]

permissions:
  contents: read

env:
  # Where pip gets zx-verifier: git+URL@COMMIT, a wheel's URL, or a wheel's path in this repository.
  ZXV_SOURCE: SOURCE_GOES_HERE

jobs:
  verify:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - name: Install zx-verifier
        run: |
          : "${ZXV_SOURCE:?fill in ZXV_SOURCE in .github/workflows/zxv.yml}"
          python -m pip install -- "$ZXV_SOURCE"
      - run: zxv verify --format github rules proofs
