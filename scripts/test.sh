#!/bin/sh
# Install optgap with its test tools into .venv, and run the tests. Arguments go to pytest.
set -eu
cd "$(dirname "$0")/.."

[ -x .venv/bin/python ] || python3 -m venv .venv
.venv/bin/python -m pip install --quiet --editable '.[test]'
exec .venv/bin/pytest --numprocesses auto --dist worksteal "$@"
