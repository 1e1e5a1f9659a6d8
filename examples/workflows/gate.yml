# Fails when a compiler has a fault that the baseline does not.
# `uses: ./soldiff` expects soldiff's sources in that folder, for example as a submodule.
name: Gate a compiler
on:
  workflow_dispatch:
    inputs:
      baseline:
        description: The release that is trusted
        required: true
      candidate:
        description: A release, or the path of a build that an earlier step makes
        required: true
permissions:
  contents: read
jobs:
  gate:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
        with:
          submodules: true
      - uses: ./soldiff
        with:
          command: gate
          args: |
            --baseline=${{ inputs.baseline }}
            --candidate=${{ inputs.candidate }}
            --time=30m
            --max-gas-growth=2%
          corpus: corpus
          save-corpus: "false"
