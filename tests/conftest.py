"""Fixtures for every test: private user folders, the sample data and the command line."""

import os
from dataclasses import dataclass
from pathlib import Path

import pytest
from hypothesis import settings

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")

DATA = Path(__file__).resolve().parents[2] / "shared" / "data"


@pytest.fixture(autouse=True)
def private_home(tmp_path_factory, monkeypatch):
    """Keep caches, autosaves and preferences out of the user's own folders."""
    home = tmp_path_factory.mktemp("home")
    monkeypatch.setenv("VELPICK_HOME", str(home))
    return home


@pytest.fixture(scope="session")
def data():
    """The folder of real sample files; the test is skipped without it."""
    if not DATA.is_dir():
        pytest.skip("the sample data are not beside the checkout")
    return DATA


@dataclass
class Outcome:
    code: int
    out: str
    err: str


@pytest.fixture
def velpick(capsys):
    """Run a command line in this process."""
    from velpick.app.cli.main import main

    def run(*words):
        capsys.readouterr()
        try:
            code = main([str(word) for word in words])
        except SystemExit as stop:
            code = stop.code
        return Outcome(code, *capsys.readouterr())

    return run
