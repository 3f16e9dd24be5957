import json

import pytest
from openpyxl import Workbook

from experiments.cli import main
from nifsp import read


@pytest.fixture(autouse=True)
def cache(tmp_path, monkeypatch):
    """An empty cache, and an address that is refused before any connection, unless a test gives its own."""
    monkeypatch.setenv("NIFSP_CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.setenv("NIFSP_RUIZ_URL", "no address")
    return tmp_path / "cache"


@pytest.fixture
def save(tmp_path):
    def save(content, name="orders.csv"):
        path = tmp_path / name
        path.parent.mkdir(exist_ok=True)
        if isinstance(content, Workbook):
            content.save(path := path.with_suffix(".xlsx"))
        else:
            path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return save


@pytest.fixture
def reading(save):
    """Saves text, bytes or a workbook, and reads it back."""
    return lambda content, **options: read(save(content), **options)


class Outcome:
    def __init__(self, status, out, err):
        self.status, self.out, self.err = status, out, err

    @property
    def json(self):
        assert self.status == 0, self.err
        return json.loads(self.out)


@pytest.fixture
def cli(capsys):
    def run(*arguments):
        status = main([str(argument) for argument in arguments])
        return Outcome(status, *capsys.readouterr())

    return run
