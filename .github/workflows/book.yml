# Tests every change, and publishes main. Under Settings > Pages, set Source to "GitHub Actions".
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
    runs-on: ubuntu-24.04
    timeout-minutes: 90
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: "3.11"
          cache: pip
          cache-dependency-path: constraints.txt
      - name: Allow the user namespaces that the grader's sandbox needs
        run: sudo sysctl -w kernel.apparmor_restrict_unprivileged_userns=0
      - run: bash .ci/run
      - uses: actions/upload-pages-artifact@v5
        with:
          path: _build/html

  # Nobody has seen these two jobs run yet, so publishing does not wait for them.
  elsewhere:
    strategy:
      fail-fast: false
      matrix:
        os: [windows-latest, macos-latest]
    runs-on: ${{ matrix.os }}
    timeout-minutes: 45
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: "3.13"
          cache: pip
          cache-dependency-path: constraints.txt
      - name: Install
        run: |
          python -m pip install --only-binary :all: -c constraints.txt -e ".[dev]"
      - name: Run the code tests
        run: python -m pytest -q -n auto
      - name: Run a chapter, and compare its outputs
        run: python -m pytest -q --nbval --nbval-current-env book/01-principle.ipynb
      - name: Grade a homework's solutions, which must earn all 20 automatic points of 25
        run: |
          bootlab grade instructor/hw1.reference.json instructor/hw1.ipynb --out _build/graded
          grep '^hw1,20,25,' _build/graded/grades.csv

  publish:
    if: github.ref == 'refs/heads/main' && github.event_name != 'pull_request'
    needs: test
    runs-on: ubuntu-24.04
    concurrency: pages
    permissions:
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.deployment.outputs.page_url }}
    steps:
      - id: deployment
        uses: actions/deploy-pages@v5

  # Colab opens a notebook only from GitHub, so the site's plain copies go to a branch of their own.
  colab:
    needs: publish
    runs-on: ubuntu-24.04
    concurrency: colab
    permissions:
      contents: write
    env:
      GIT_AUTHOR_NAME: github-actions[bot]
      GIT_AUTHOR_EMAIL: github-actions[bot]@users.noreply.github.com
      GIT_COMMITTER_NAME: github-actions[bot]
      GIT_COMMITTER_EMAIL: github-actions[bot]@users.noreply.github.com
    steps:
      - uses: actions/checkout@v7
      - uses: actions/download-artifact@v8
        with:
          name: github-pages
          path: _build
      - run: mkdir _build/html && tar -xf _build/artifact.tar -C _build/html
      - run: bash .github/push-notebooks _build/html
