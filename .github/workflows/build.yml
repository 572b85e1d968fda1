# Makes the package on one machine, and then tests that package on each platform.
name: build

on:
  push:
    branches: [main]
    tags: ['v*']
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

defaults:
  run:
    shell: bash

jobs:
  package:
    runs-on: ubuntu-24.04
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with: { node-version: 22 }
      - uses: mamba-org/setup-micromamba@v2
        with:
          micromamba-binary-path: ${{ runner.temp }}/bin/micromamba
          init-shell: none
      - run: echo "$RUNNER_TEMP/bin" >> "$GITHUB_PATH"
      - run: npm ci
      - run: npm run prebuild:all
      - run: npx jest test/scripts/check-binaries
      - run: npm run test:package
      - name: Check that no binary is missing, stale or unfit
        run: npm run prepublishOnly
      - run: npm pack
      - uses: actions/upload-artifact@v4
        with: { name: package, path: sqlite-impexp-*.tgz, if-no-files-found: error }

  test:
    needs: package
    strategy:
      fail-fast: false
      matrix:
        runner:
          - ubuntu-24.04
          - ubuntu-24.04-arm
          - macos-15-intel
          - macos-15
          - windows-2022
          - windows-11-arm
        node: ['22']
        include:
          - { runner: ubuntu-24.04, node: '20.17' }
          - { runner: ubuntu-24.04, node: '24' }
          - { runner: ubuntu-24.04-arm, node: '20.17' }
          - { runner: ubuntu-24.04-arm, node: '24' }
    runs-on: ${{ matrix.runner }}
    steps:
      - run: git config --global core.autocrlf false
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: ${{ matrix.node }}
      - uses: actions/download-artifact@v4
        with: { name: package }
      - run: bash .github/test-tarball.sh

  # JavaScript actions do not run in an Alpine container on arm64, so this calls Docker itself.
  musl:
    needs: package
    strategy:
      fail-fast: false
      matrix:
        runner: [ubuntu-24.04, ubuntu-24.04-arm]
    runs-on: ${{ matrix.runner }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/download-artifact@v4
        with: { name: package }
      - run: |
          docker run --rm --volume "$PWD:/src" --workdir /src node:22-alpine \
            sh -ec 'apk add bash g++ make python3; bash .github/test-tarball.sh'

  # AlmaLinux 8 has glibc 2.28, the oldest that Node's own binaries run on, and here no compiler.
  old-glibc:
    needs: package
    strategy:
      fail-fast: false
      matrix:
        runner: [ubuntu-24.04, ubuntu-24.04-arm]
    runs-on: ${{ matrix.runner }}
    container: almalinux:8
    steps:
      - run: dnf install -y gzip tar
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with: { node-version: 22 }
      - uses: actions/download-artifact@v4
        with: { name: package }
      - run: bash .github/test-tarball.sh smoke
