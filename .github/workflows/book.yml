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
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
          cache: pip
      # The third-party data in ../shared is not in the repository. With CI unset, the tests
      # that need it skip. The runner has Chrome, so the browser tests run and build the book.
      - run: env -u CI bash .ci/run
      - uses: actions/upload-pages-artifact@v3
        with:
          path: _build/html
      - uses: actions/upload-artifact@v4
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
      - uses: actions/checkout@v4
      - run: git switch --orphan colab
      - uses: actions/download-artifact@v4
        with:
          name: colab
      - name: Publish the notebooks for Colab
        run: |
          git add -- *.ipynb
          git -c user.name="$GITHUB_ACTOR" -c user.email="$GITHUB_ACTOR@users.noreply.github.com" \
            commit -m "Notebooks for Colab at $GITHUB_SHA"
          git push --force origin colab
      - id: pages
        uses: actions/deploy-pages@v4
