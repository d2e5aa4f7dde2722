name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  ci:
    runs-on: ubuntu-24.04
    timeout-minutes: 60
    steps:
      - uses: actions/checkout@v4
        with:
          # cargo-semver-checks needs the baseline commit.
          fetch-depth: 0
      # The expected compiler messages are those of this version.
      - run: rustup toolchain install 1.95.0 --profile minimal -c clippy -c rustfmt && rustup default 1.95.0
      # Their makers' own builds, so that .ci/run need not compile them.
      - uses: taiki-e/install-action@v2
        with:
          tool: cargo-deny@0.19,cargo-semver-checks@0.51
      - run: .ci/outside-files "$RUNNER_TEMP/shared"
      - run: .ci/run
        env:
          RESOURCEFUL_SHARED: ${{ runner.temp }}/shared
