name: zx-verifier
description: Check ZX-calculus rules exactly and replay their proofs, with annotations at file and line.

inputs:
  paths:
    description: Files and folders to verify, one on each line.
    default: .
  options:
    description: Further options for `zxv verify`, with spaces between, such as --cross-check.
    default: ""
  python-version:
    description: The Python that runs the verifier, 3.11 or later.
    default: "3.11"

runs:
  using: composite
  steps:
    - id: python
      uses: actions/setup-python@v5
      with:
        python-version: ${{ inputs.python-version }}
        update-environment: false
    - name: Install zx-verifier
      shell: bash
      env:
        ZXV_PYTHON: ${{ steps.python.outputs.python-path }}
      run: |
        "$ZXV_PYTHON" -m venv "$RUNNER_TEMP/zxv"
        for bin in "$RUNNER_TEMP/zxv/bin" "$RUNNER_TEMP/zxv/Scripts"; do [ -d "$bin" ] && break; done
        "$bin/python" -m pip install --quiet "$GITHUB_ACTION_PATH"
    # Inputs reach the shell as variables only, so that none of their text is run.
    - name: Verify
      shell: bash
      env:
        ZXV_PATHS: ${{ inputs.paths }}
        ZXV_OPTIONS: ${{ inputs.options }}
      run: |
        for bin in "$RUNNER_TEMP/zxv/bin" "$RUNNER_TEMP/zxv/Scripts"; do [ -d "$bin" ] && break; done
        paths=()
        while IFS= read -r path; do [ -z "$path" ] || paths+=("$path"); done <<< "$ZXV_PATHS"
        # With no path, zxv would verify its own library, and pass.
        [ ${#paths[@]} -gt 0 ] || { echo "::error::paths is empty"; exit 2; }
        set -f
        "$bin/zxv" verify --format github $ZXV_OPTIONS -- "${paths[@]}"
