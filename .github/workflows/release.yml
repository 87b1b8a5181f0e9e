# Builds a binary for each system when a version is tagged, and attaches them to a draft release.
name: release

on:
  push:
    tags: ["v*"]

permissions:
  contents: read

jobs:
  build:
    strategy:
      matrix:
        include:
          - { os: ubuntu-22.04, target: x86_64-unknown-linux-gnu, binary: mcc }
          - { os: macos-latest, target: aarch64-apple-darwin, binary: mcc }
          - { os: windows-latest, target: x86_64-pc-windows-msvc, binary: mcc.exe }
    runs-on: ${{ matrix.os }}
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - run: cargo install --locked --path . --root dist --target ${{ matrix.target }}
      - run: dist/bin/${{ matrix.binary }} tina examples/swap.pnml -o -
      - name: Pack
        run: |
          dist/bin/${{ matrix.binary }} man > dist/bin/mcc.1
          cp -r README.md LICENSE-MIT LICENSE-APACHE docs dist/bin
          mv dist/bin mcc-${{ matrix.target }}
          tar czf mcc-${{ matrix.target }}.tar.gz mcc-${{ matrix.target }}
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.target }}
          path: mcc-*.tar.gz

  publish:
    needs: build
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          merge-multiple: true
      - run: gh release create "$GITHUB_REF_NAME" mcc-*.tar.gz --draft --repo "$GITHUB_REPOSITORY"
        env:
          GH_TOKEN: ${{ github.token }}
