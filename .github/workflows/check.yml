# Runs the tests that need no sound server, and builds the bundle, on the three systems.
# The window's tests need Xvfb, so they run on Linux alone.
# This workflow has not run yet.
name: check
on: [push, pull_request, workflow_dispatch]
permissions:
  contents: read

jobs:
  check:
    strategy:
      fail-fast: false
      matrix:
        # A Linux bundle runs on systems no older than the one that built it.
        os: [ubuntu-24.04, macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 60
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      - if: runner.os == 'Linux'
        run: |
          sudo apt-get update
          sudo apt-get install -y --no-install-recommends $(./run packages) \
            xvfb ffmpeg sox desktop-file-utils xdotool openbox x11-utils x11-xkb-utils x11-xserver-utils
      - run: python -m pip install --editable ".[test,bundle]"
      - run: python -m pytest -m "not sound_server"
      - run: python -m PyInstaller --noconfirm bundle/tonescope.spec
      - run: python -m pytest -m "not sound_server" tests/systems/bundle.py
      # An artifact by itself would lose the links and the permission to execute.
      - run: tar -C dist -czf "Tonescope-$RUNNER_OS.tar.gz" "Tonescope$SUFFIX"
        env:
          SUFFIX: ${{ runner.os == 'macOS' && '.app' || '' }}
      - uses: actions/upload-artifact@v4
        with:
          name: Tonescope-${{ runner.os }}
          path: Tonescope-*.tar.gz
