name: Test and publish the book

on:
  push:
    branches: [main]
  pull_request:
  release:
    types: [published]

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-latest
    strategy:
      matrix:
        python: ["3.11", "3.14"]
    env:
      MALNUT_DATA: ${{ github.workspace }}/../surveys
    steps:
      - uses: actions/checkout@v7
        with:
          fetch-depth: 0  # the tests run the released notebooks from the history
      - uses: actions/setup-python@v6
        with:
          python-version: ${{ matrix.python }}
      - run: make .venv/.installed && .venv/bin/malnut fetch
      - run: bash .ci/run
      - if: matrix.python == '3.11'
        uses: actions/upload-pages-artifact@v5
        with:
          path: _build/html

  other-systems:
    strategy:
      fail-fast: false
      matrix:
        os: [windows-latest, macos-latest]
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v7
        with:
          fetch-depth: 0  # the tests run the released notebooks from the history
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - run: python .ci/check_install.py
      - run: python -m pip install --constraint requirements.txt --editable ".[dev]"
      - run: python -m pytest -n auto

  bundle:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
      - uses: mamba-org/setup-micromamba@v2
        with:
          init-shell: none
      - run: make bundle
      - uses: actions/upload-artifact@v4
        with:
          name: bundle
          path: _build/malnut-windows.zip
          retention-days: 3

  bundle-on-windows:
    needs: bundle
    runs-on: windows-latest
    steps:
      - uses: actions/download-artifact@v4
        with:
          name: bundle
      - run: Expand-Archive malnut-windows.zip "Enquête 2"
      - run: .\malnut.bat run survey_report -p survey examples\synthetic_children.csv
        working-directory: Enquête 2

  attach-bundle:
    if: github.event_name == 'release'
    needs: [test, bundle-on-windows]
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          name: bundle
      - run: gh release upload "$TAG" malnut-windows.zip --repo "$GITHUB_REPOSITORY" --clobber
        env:
          GH_TOKEN: ${{ github.token }}
          TAG: ${{ github.event.release.tag_name }}

  publish:
    if: github.event_name == 'push'
    needs: test
    runs-on: ubuntu-latest
    permissions:
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.pages.outputs.page_url }}
    concurrency: pages
    steps:
      - id: pages
        uses: actions/deploy-pages@v5
