name: Test and publish

on:
  push:
    branches: [main]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

jobs:
  test:
    strategy:
      fail-fast: false
      matrix:
        include:
          - {system: ubuntu-latest, python: "3.11"}
          - {system: macos-latest, python: "3.13"}
          - {system: windows-latest, python: "3.14"}
    runs-on: ${{ matrix.system }}
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v6
        with:
          python-version: ${{ matrix.python }}
          cache: pip
      - run: python make.py lint
        if: runner.os == 'Linux'
      - run: python make.py book
      # The third-party data in ../shared is not in the repository. With CI unset, a test that
      # needs it, or a browser that the runner lacks, is skipped.
      - run: env -u CI python make.py test
      - uses: actions/upload-pages-artifact@v5
        if: runner.os == 'Linux'
        with:
          path: _build/html
      - uses: actions/upload-artifact@v7
        if: runner.os == 'Linux'
        with:
          name: colab
          path: _build/colab

  publish:
    if: github.event_name != 'pull_request' && github.ref == 'refs/heads/main'
    needs: test
    runs-on: ubuntu-latest
    concurrency: publish
    permissions:
      contents: write
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.pages.outputs.page_url }}
    steps:
      - uses: actions/checkout@v7
      - run: git switch --orphan colab
      - uses: actions/download-artifact@v8
        with:
          name: colab
      - name: Publish the notebooks for Colab
        run: |
          git add -- *.ipynb
          git -c user.name="$GITHUB_ACTOR" -c user.email="$GITHUB_ACTOR@users.noreply.github.com" \
            commit -m "Notebooks for Colab at $GITHUB_SHA"
          git push --force origin colab
      - id: pages
        uses: actions/deploy-pages@v5
