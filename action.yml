name: soldiff
description: Fuzz a Solidity compiler, check it for regressions, or audit contracts for silent integer wraps
inputs:
  command:
    description: The soldiff command to run (fuzz, gate, audit, diff, affected, conform or report)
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
  key:
    description: A passphrase from a secret. Unless `disclose` is true, the run's folder and the corpus are encrypted with it before they are uploaded. Without it, a run that found wrong code uploads only its reports.
    default: ""
  disclose:
    description: Whether logs, reports, artifacts and the cache may hold reproducers of wrong code in a current release of solc. By default only in a private repository.
    default: ${{ github.event.repository.private }}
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
    - name: Decrypt the corpus and earlier runs
      id: unseal
      if: inputs.key != ''
      shell: bash
      env:
        KEY: ${{ inputs.key }}
        CORPUS: ${{ inputs.corpus }}
      run: |
        shopt -s globstar nullglob
        for sealed in **/soldiff-sealed.tar.gpg "${CORPUS:-.}"/soldiff-sealed.tar.gpg; do
          [ -f "$sealed" ] || continue
          gpg --batch --quiet --no-symkey-cache --passphrase-fd 3 --decrypt "$sealed" 3<<< "$KEY" | tar -x -C "$(dirname "$sealed")"
          rm "$sealed"
        done
    - name: Run soldiff
      id: run
      shell: bash
      env:
        SOLDIFF_CACHE: ${{ runner.temp }}/soldiff-compilers
        SOLDIFF_DISCLOSE: ${{ inputs.disclose }}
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
    - name: Choose what may be published
      id: seal
      if: always()
      shell: bash
      env:
        KEY: ${{ inputs.key }}
        DISCLOSE: ${{ inputs.disclose }}
        OUT: ${{ inputs.out }}
        CORPUS: ${{ inputs.corpus }}
      run: |
        publish() { printf 'run=%s\ncorpus=%s\n' "$1" "$2" >> "$GITHUB_OUTPUT"; exit; }
        seal() { tar -c -C "$1" . | gpg --batch --quiet --no-symkey-cache --passphrase-fd 3 --symmetric --output "$2/soldiff-sealed.tar.gpg" 3<<< "$KEY"; }
        if [ "$DISCLOSE" = true ]; then publish "$OUT" plain; fi
        # A run that left no report was cut short, and may hold anything.
        if [ -z "$KEY" ] && [ -f "$OUT/report.md" ] && [ ! -f "$OUT/withheld.txt" ]; then publish "$OUT" plain; fi
        public=$(mktemp -d "$RUNNER_TEMP/soldiff-XXXXXX")
        for name in report.md report.html junit.xml report.sarif; do if [ -f "$OUT/$name" ]; then cp "$OUT/$name" "$public"; fi; done
        if [ -z "$KEY" ]; then
          echo "::warning::The findings and the corpus of this run are not kept, because they may show wrong code in solc. Give the action a key."
          publish "$public" ""
        fi
        if [ -d "$OUT" ]; then seal "$OUT" "$public"; fi
        if [ ! -d "$CORPUS" ]; then publish "$public" ""; fi
        # The cache knows a corpus by its path, so the encrypted one stands in its place until it is saved.
        mv "$CORPUS" "$public.corpus"; mkdir "$CORPUS"; seal "$public.corpus" "$CORPUS"
        publish "$public" sealed
    - name: Save the corpus
      if: inputs.corpus != '' && inputs.save-corpus == 'true' && steps.seal.outputs.corpus != ''
      uses: actions/cache/save@v5
      with:
        path: ${{ inputs.corpus }}
        key: soldiff-corpus-${{ github.run_id }}-${{ github.run_attempt }}
    - name: Put the plain corpus back
      if: always() && steps.seal.outputs.corpus == 'sealed'
      shell: bash
      env:
        CORPUS: ${{ inputs.corpus }}
        PUBLIC: ${{ steps.seal.outputs.run }}
      run: rm -r "$CORPUS" && mv "$PUBLIC.corpus" "$CORPUS"
    - name: Upload the run
      if: always() && inputs.artifact != '' && steps.seal.outputs.run != ''
      uses: actions/upload-artifact@v6
      with:
        name: ${{ inputs.artifact }}
        path: ${{ steps.seal.outputs.run }}
    - name: Give the verdict
      shell: bash
      env:
        CODE: ${{ steps.run.outputs.exit-code }}
      run: exit "$CODE"
