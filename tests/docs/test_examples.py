"""Runs the examples of each page in order, in an empty folder.

A block with title="NAME" is written to that file. Python blocks share their variables. In shell blocks,
every solve, generate and check command must succeed.
"""

import re
import shlex
import shutil
from pathlib import Path

import pytest

import solver
from mlcmst_gui.main import main
from solver.cli.arguments import COMMANDS, command_parser

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r'^```(\w*)(?: title="(.+?)")?\n(.*?)^```', re.MULTILINE | re.DOTALL)
COMMAND = re.compile(rf"^(?:\$ )?(?:mlcmst|\./run) ((?:{'|'.join(COMMANDS)}) .*)", re.MULTILINE)


def text_of(page):
    return page.read_text(encoding="utf-8")


def has_examples(page):
    return any(
        language == "python" or COMMAND.search(code) for language, _, code in BLOCK.findall(text_of(page))
    )


@pytest.mark.parametrize("page", [*filter(has_examples, PAGES)], ids=lambda page: page.name)
def test_examples_run(page, tmp_path, monkeypatch, qapp):
    shutil.copytree(ROOT / "resources" / "samples", tmp_path / "resources" / "samples")
    monkeypatch.chdir(tmp_path)
    variables = {}
    for language, title, code in BLOCK.findall(text_of(page)):
        if title:
            Path(title).write_text(code, encoding="utf-8")
        elif language == "python":
            exec(compile(code, page.name, "exec"), variables)
        else:
            for line in COMMAND.findall(code.replace("\\\n", " ")):
                if "../shared" not in line:
                    assert main(shlex.split(line, comments=True)) == 0, line


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for name, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", text_of(page)):
        target = page.parent / name if name else page
        assert target.exists(), name
        if anchor:
            headings = re.findall(r"^#+ (.*)", text_of(target), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", each).lower().replace(" ", "-") for each in headings]


def test_every_flag_is_documented():
    flags = set(
        re.findall(r"--[a-z-]+[a-z](?=[ ,\n])", "".join(command_parser(c).format_help() for c in COMMANDS))
    )
    assert flags == set(re.findall(r"--[a-z][a-z-]+", text_of(ROOT / "docs" / "command-line.md")))


def test_every_public_name_exists_and_is_documented():
    page = text_of(ROOT / "docs" / "python-api.md")
    for name in set(solver.__all__) - {"__version__"}:
        assert getattr(solver, name).__name__ == name
        assert re.search(rf"\b{name}\b", page), name
