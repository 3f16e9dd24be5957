# nifsp/compiled/ uses internals of Numba, and pyproject.toml allows one minor version. This tells when the next can follow.
name: Newest Numba

on:
  schedule:
    - cron: "17 4 * * 1"
  workflow_dispatch:

permissions:
  contents: read

jobs:
  internals:
    runs-on: ubuntu-latest
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.13"
      - run: make setup
      - run: .venv/bin/uv pip install --python .venv/bin/python --upgrade-package numba --upgrade-package llvmlite numba
      - name: The internals, by name
        run: .venv/bin/pytest tests/compiled
      - name: The kernels and searches that are built on them
        run: .venv/bin/pytest --numprocesses auto tests/solver tests/shops tests/bounds
