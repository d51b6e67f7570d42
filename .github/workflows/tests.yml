name: Tests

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
  tests:
    name: ${{ matrix.system }}, Python ${{ matrix.python }}
    runs-on: ${{ matrix.system }}
    timeout-minutes: 45
    strategy:
      fail-fast: false
      matrix:
        system: [ubuntu-24.04, windows-latest, macos-latest]
        # The oldest and the newest, which also use different MIDI libraries.
        python: ["3.11", "3.14"]
    steps:
      - name: Keep line endings, since the tests compare stored files byte for byte
        run: git config --global core.autocrlf false
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: actions/setup-python@v6
        with:
          python-version: ${{ matrix.python }}
          cache: pip
          cache-dependency-path: pyproject.toml
      - name: Install Xvfb and JACK, without which the tests of the window and of MIDI skip
        if: runner.os == 'Linux'
        run: |
          sudo apt-get update -qq
          sudo env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends \
            xvfb xdotool jackd2 libasound2t64 libxext6 libxcursor1 libxi6 libxrandr2 libxfixes3 \
            libxss1 fretsonfire-songs-muldjord fontconfig fonts-wqy-microhei
          echo BOF_TESTS_NEED_TOOLS=1 >>"$GITHUB_ENV"
      - name: Install from wheels alone, as on a computer without a compiler
        run: python -m pip install --only-binary ":all:" -e ".[dev]"
      - run: python -m pytest
      - name: Check style, types and layers
        if: runner.os == 'Linux' && matrix.python == '3.11'
        run: |
          ruff check .
          ruff format --check .
          mypy
          lint-imports
