#!/usr/bin/env bash
# Lint, format, types and the import rule, in the active environment.
set -euo pipefail
cd "$(dirname "$0")/.."

ruff check .
ruff format --check .
# mypy finds the package only in a strict editable install, which must be repeated when files are added.
python -m pip install --quiet --no-deps --editable . --config-settings editable_mode=strict
mypy
lint-imports
