# In the repository's settings, set the source of Pages to "GitHub Actions".
name: Publish the book

on:
  push:
    branches: [main]
  workflow_dispatch:

permissions:
  contents: read

concurrency:
  group: pages
  cancel-in-progress: false

jobs:
  build:
    runs-on: ubuntu-latest
    timeout-minutes: 60
    env:
      REPLICATION_DATA_DIR: ${{ github.workspace }}/../sources
    outputs:
      download: ${{ steps.download.outcome }}
    steps:
      - uses: actions/checkout@v6
      - uses: actions/setup-python@v6
        with:
          python-version: "3.11"
          cache: pip
          cache-dependency-path: constraints.txt
      # Without the sources the book is still published: it shows the recorded study, and says so.
      - name: Download the source data
        id: download
        run: make data
        continue-on-error: true
      - run: make book
      - name: Check the study against the record
        if: steps.download.outcome == 'success'
        run: .venv/bin/python -m replication.build.record check _build
      - uses: actions/upload-pages-artifact@v5
        with:
          path: _build/html

  sources-were-not-downloaded:
    needs: build
    if: ${{ !cancelled() && needs.build.outputs.download == 'failure' }}
    runs-on: ubuntu-latest
    steps:
      - run: |
          note="The source data could not be downloaded, so the study was not checked against the record."
          echo "$note" >> "$GITHUB_STEP_SUMMARY"
          echo "::error title=No source data::$note"
          exit 1

  deploy:
    needs: build
    runs-on: ubuntu-latest
    permissions:
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.deployment.outputs.page_url }}
    steps:
      - id: deployment
        uses: actions/deploy-pages@v5
