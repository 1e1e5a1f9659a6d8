name: soldiff
description: Fuzz or gate a Solidity compiler, or audit contracts for silent wraps
inputs:
  command:
    description: fuzz, gate, audit, diff, conform or report
    required: true
  args:
    description: Further arguments, one on each line
    default: ""
  out:
    description: The run's folder
    default: soldiff-run
  corpus:
    description: For fuzz, gate and report, a folder of findings that is restored from the cache
    default: ""
  save-corpus:
    description: Whether to save the corpus afterwards. With shards, let only the job that merges them do it.
    default: "true"
  artifact:
    description: The name under which the run's folder is uploaded; empty for none
    default: soldiff-run
outputs:
  exit-code:
    description: 0 nothing found, 1 findings, 2 bad usage, 3 soldiff could not do the job
    value: ${{ steps.run.outputs.exit-code }}
runs:
  using: composite
  steps:
    - uses: actions/setup-node@v4
      with:
        node-version: 20
    - name: Build soldiff
      shell: bash
      working-directory: ${{ github.action_path }}
      run: npm ci --include=dev
    - name: Cache the compilers
      uses: actions/cache@v4
      with:
        path: ${{ runner.temp }}/soldiff-compilers
        key: soldiff-compilers-${{ runner.os }}-${{ github.job }}-${{ github.run_id }}
        restore-keys: soldiff-compilers-${{ runner.os }}-
    - name: Restore the corpus
      if: inputs.corpus != ''
      uses: actions/cache/restore@v4
      with:
        path: ${{ inputs.corpus }}
        key: soldiff-corpus-${{ github.run_id }}-${{ github.run_attempt }}
        restore-keys: soldiff-corpus-
    - name: Run soldiff
      id: run
      shell: bash
      env:
        SOLDIFF_CACHE: ${{ runner.temp }}/soldiff-compilers
        COMMAND: ${{ inputs.command }}
        ARGS: ${{ inputs.args }}
        OUT: ${{ inputs.out }}
        CORPUS: ${{ inputs.corpus }}
      run: |
        args=("$COMMAND" --out "$OUT")
        if [ -n "$CORPUS" ]; then mkdir -p "$CORPUS"; args+=(--corpus "$CORPUS"); fi
        while IFS= read -r line; do if [ -n "$line" ]; then args+=("$line"); fi; done <<< "$ARGS"
        code=0
        node "$GITHUB_ACTION_PATH/dist/harness/cli/main.js" "${args[@]}" || code=$?
        echo "exit-code=$code" >> "$GITHUB_OUTPUT"
        if [ -f "$OUT/report.md" ]; then cat "$OUT/report.md" >> "$GITHUB_STEP_SUMMARY"; fi
    - name: Save the corpus
      if: inputs.corpus != '' && inputs.save-corpus == 'true'
      uses: actions/cache/save@v4
      with:
        path: ${{ inputs.corpus }}
        key: soldiff-corpus-${{ github.run_id }}-${{ github.run_attempt }}
    - name: Upload the run
      if: always() && inputs.artifact != ''
      uses: actions/upload-artifact@v4
      with:
        name: ${{ inputs.artifact }}
        path: ${{ inputs.out }}
    - name: Give the verdict
      shell: bash
      env:
        CODE: ${{ steps.run.outputs.exit-code }}
      run: exit "$CODE"
