name: soldiff
description: Fuzz a Solidity compiler, check it for regressions, or audit contracts for silent integer wraps
inputs:
  command:
    description: The soldiff command to run (fuzz, gate, audit, diff, conform or report)
    required: true
  args:
    description: The command's arguments, one per line, such as --time=30m
    default: ""
  out:
    description: The folder to which soldiff writes its findings and reports
    default: soldiff-run
  corpus:
    description: A folder of earlier findings, which is restored from the Actions cache and passed as --corpus. Only for fuzz, gate and report.
    default: ""
  save-corpus:
    description: Whether to save the corpus to the cache afterwards. In a sharded run, only the job that merges the shards should save it.
    default: "true"
  artifact:
    description: The name of the artifact to which the run's folder is uploaded. An empty name skips the upload.
    default: soldiff-run
outputs:
  exit-code:
    description: The command's exit code (0 nothing found, 1 findings, 2 bad usage, 3 soldiff could not do the job)
    value: ${{ steps.run.outputs.exit-code }}
runs:
  using: composite
  steps:
    - uses: actions/setup-node@v6
      with:
        node-version: 20
        # Left on, it would look for a lock file of the calling project.
        package-manager-cache: false
    - name: Build soldiff
      shell: bash
      working-directory: ${{ github.action_path }}
      run: npm ci --include=dev
    - name: Cache the compilers
      uses: actions/cache@v5
      with:
        path: ${{ runner.temp }}/soldiff-compilers
        key: soldiff-compilers-${{ runner.os }}-${{ github.job }}-${{ github.run_id }}
        restore-keys: soldiff-compilers-${{ runner.os }}-
    - name: Restore the corpus
      if: inputs.corpus != ''
      uses: actions/cache/restore@v5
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
      uses: actions/cache/save@v5
      with:
        path: ${{ inputs.corpus }}
        key: soldiff-corpus-${{ github.run_id }}-${{ github.run_attempt }}
    - name: Upload the run
      if: always() && inputs.artifact != ''
      uses: actions/upload-artifact@v6
      with:
        name: ${{ inputs.artifact }}
        path: ${{ inputs.out }}
    - name: Give the verdict
      shell: bash
      env:
        CODE: ${{ steps.run.outputs.exit-code }}
      run: exit "$CODE"
