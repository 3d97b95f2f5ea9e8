# Runs .ci/run, which holds all the checks. This workflow has not yet been run on GitHub.
name: CI

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: true

jobs:
  checks:
    runs-on: ubuntu-24.04
    # The steps install packages as root, and some of those, such as rustc-web, are in Debian 12 and not in Ubuntu.
    container:
      image: rust:1.95-bookworm
      options: --init
    # The checks take about 45 minutes on two cores.
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v4
        with:
          # Cargo and pip install from this checkout by a git URL, which needs its whole history.
          fetch-depth: 0
          persist-credentials: false
      - name: Install what .ci/run takes for granted
        run: |
          rustup component add clippy rustfmt
          apt-get update -qq
          apt-get install -y -qq --no-install-recommends python3 python3-venv
          # The checkout belongs to the runner's user, and the container runs as root.
          git config --system --add safe.directory '*'
      - name: Run all checks
        run: .ci/run
