import json
from dataclasses import dataclass

import pytest
from hypothesis import HealthCheck, settings

from optgap.cli.main import main

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, max_examples=40, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@dataclass
class Ending:
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def cli(capfd, tmp_path, monkeypatch):
    """Run a command in this process, in a scratch folder."""
    monkeypatch.chdir(tmp_path)
    # The real ending would take pytest with it.
    monkeypatch.setattr("optgap.cli.main._exit_past_a_deaf_solver", lambda status: None)

    def run(*words):
        capfd.readouterr()
        with pytest.raises(SystemExit) as ending:
            main([str(word) for word in words])
        return Ending(ending.value.code or 0, *capfd.readouterr())

    return run


@pytest.fixture
def write(tmp_path):
    """Save text, bytes or a JSON value in the scratch folder, and return its path."""

    def save(name, content):
        if not isinstance(content, str | bytes):
            content = json.dumps(content)
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save
