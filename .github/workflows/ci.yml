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

defaults:
  run:
    shell: bash # on Windows this is Git's, which brings the Unix tools that the Makefile calls

env:
  PYTHONUTF8: "1" # Windows would otherwise write the log in its legacy code page

jobs:
  make:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 90
    steps:
      # .gitattributes gives text LF endings on Windows too, as sh and the committed results need.
      - uses: actions/checkout@v5
        with:
          persist-credentials: false

      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
          cache: pip
          cache-dependency-path: requirements.lock

      - name: Install make
        if: runner.os == 'Windows'
        timeout-minutes: 10
        run: choco install make --yes --no-progress

      # Ubuntu denies the runner's own Chromium a sandbox, and allows Chrome one.
      - name: Provide a browser and pdftotext for the report's tests
        if: runner.os == 'Linux'
        timeout-minutes: 10
        run: |
          .ci/install-debian pdftotext poppler-utils
          chrome=$(command -v google-chrome)
          mkdir "$RUNNER_TEMP/browser"
          ln -s "$chrome" "$RUNNER_TEMP/browser/chromium"
          echo "$RUNNER_TEMP/browser" >>"$GITHUB_PATH"

      - run: make install
      - run: make lint
      - run: make figures
      - run: make test
