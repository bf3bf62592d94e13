# Builds and tests on each platform, and gathers a release's files. A tag such as v0.1.0 also makes a draft release.
name: Build

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: ${{ github.event_name == 'pull_request' }}

defaults:
  run:
    shell: bash

env:
  CARGO_INCREMENTAL: "0"
  RUSTUP_TOOLCHAIN: "1.95.0"

jobs:
  build:
    name: ${{ matrix.platform }}
    runs-on: ${{ matrix.runner }}
    timeout-minutes: 120
    strategy:
      fail-fast: false
      matrix:
        # `suites` are the arguments of tests/run, which runs all with none. The suites in Node need a Unix.
        # The Linux files run on the glibc of the runner and on later ones, so those runners are old.
        include:
          - { platform: linux-x64, runner: ubuntu-22.04, suites: "" }
          - { platform: linux-arm64, runner: ubuntu-22.04-arm, suites: rust clients provider }
          - { platform: darwin-x64, runner: macos-15-intel, suites: rust clients provider }
          - { platform: darwin-arm64, runner: macos-15, suites: rust clients provider }
          - { platform: win32-x64, runner: windows-2025, suites: rust }
    steps:
      - name: Keep the line ends of scripts and fixtures
        run: git config --global core.autocrlf false
      - uses: actions/checkout@v5
        with:
          persist-credentials: false
      - uses: actions/setup-node@v5
        with:
          node-version: 20
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - name: Install Rust
        run: rustup toolchain install "$RUSTUP_TOOLCHAIN" --profile minimal
      - uses: actions/cache@v4
        with:
          path: |
            ~/.cargo/registry
            target
          key: ${{ matrix.runner }}-${{ env.RUSTUP_TOOLCHAIN }}-${{ hashFiles('Cargo.lock') }}

      - name: Make the release's files
        env:
          PLATFORMS: linux-x64 linux-arm64 darwin-x64 darwin-arm64 win32-x64
        run: scripts/release dist
      - name: Install each in a clean folder, and mine a block
        run: scripts/check-release dist
      - name: Test the Python package
        run: |
          source scripts/platform.sh
          DEVNODE=target/release/devnode$exe "$(scripts/python-env tests/python/requirements.txt)/pytest" tests/python/package
      - name: Run the suites
        env:
          SUITES: ${{ matrix.suites }}
        run: |
          # shellcheck disable=SC2086 # Each word is an argument.
          tests/run $SUITES

      - uses: actions/upload-artifact@v4
        with:
          name: files-${{ matrix.platform }}
          path: dist
          if-no-files-found: error

  gather:
    needs: build
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/download-artifact@v5
        with:
          pattern: files-*
          path: built
      - name: Put all platforms' files in one folder
        run: |
          mkdir release
          # Each platform has packed devnode and the Hardhat plugin. Those of Linux come last, and so are kept.
          for folder in built/files-* built/files-linux-x64; do cp "$folder"/* release; done
          cd release
          rm SHA256SUMS
          files=(*)
          sha256sum "${files[@]}" >SHA256SUMS
      - uses: actions/upload-artifact@v4
        with:
          name: release
          path: release

  draft:
    if: github.ref_type == 'tag'
    needs: gather
    runs-on: ubuntu-24.04
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v5
        with:
          name: release
      - name: Make a draft release
        env:
          GH_TOKEN: ${{ github.token }}
        run: |
          if [[ ! -f devnode-${GITHUB_REF_NAME#v}.tgz ]]; then
            echo "error: the files are not of the version that the tag $GITHUB_REF_NAME names" >&2
            exit 1
          fi
          gh release create "$GITHUB_REF_NAME" --repo "$GITHUB_REPOSITORY" --draft --verify-tag --generate-notes ./*
