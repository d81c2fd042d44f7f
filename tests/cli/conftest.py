import json
import shutil
from dataclasses import dataclass
from pathlib import Path

import pytest

from mlcmst_gui.main import main


@dataclass
class Outcome:
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)

    @property
    def parents(self):
        return {link["node"]: link["parent"] for link in self.json["links"]}


@pytest.fixture(autouse=True)
def among_the_samples(tmp_path, monkeypatch):
    shutil.copytree(Path(__file__).parents[1] / "data" / "awkward", tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def mlcmst(capfd, qapp):
    """Runs a command line in this process. A picture would start a bare Qt application but for `qapp`."""

    def mlcmst(line):
        try:
            status = main(line.split())
        except SystemExit as leaving:
            status = leaving.code
        return Outcome(status, *capfd.readouterr())

    return mlcmst
