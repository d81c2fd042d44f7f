"""What only shows in a process of its own: imports, signals and terminals."""

import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from solver import __version__, generate, read_tree, validate, write_nodes

ENVIRONMENT = {
    name: value for name, value in os.environ.items() if "DISPLAY" not in name and "QT_" not in name
}
ENVIRONMENT["PYTHONPATH"] = str(Path(__file__).parents[2])
MLCMST = [sys.executable, "-m", "mlcmst_gui"]


def run(line):
    """The outcome, and the modules that were loaded."""
    command = [sys.executable, "-X", "importtime", "-m", "mlcmst_gui", *line.split()]
    done = subprocess.run(command, env=ENVIRONMENT, capture_output=True, text=True)
    return done, {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}


@pytest.mark.parametrize(("line", "answer"), [("--version", __version__), ("solve --help", "--time-limit")])
def test_help_loads_nothing_heavy(line, answer):
    done, modules = run(line)
    assert answer in done.stdout
    assert "solver.cli.main" in modules
    assert not modules & {"numpy", "PySide6"}


def test_a_picture_needs_neither_display_nor_widgets():
    done, modules = run("solve chain.csv --links 5:1 --json --out plan.png")
    assert (done.returncode, json.loads(done.stdout)["cost"]) == (0, 14)
    assert Path("plan.png").read_bytes().startswith(b"\x89PNG")
    assert "PySide6.QtGui" in modules
    assert not modules & {"PySide6.QtWidgets", "pyqtgraph"}


@pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a display")
def test_the_window_without_a_display():
    done, _ = run("")
    assert done.returncode == 2
    assert "no display" in done.stderr


def test_progress_shows_on_a_terminal_and_ctrl_c_keeps_the_best_tree():
    pty = pytest.importorskip("pty")
    problem = generate(300)
    write_nodes(problem, "sites.csv")
    screen, terminal = pty.openpty()
    command = [*MLCMST, "solve", "sites.csv", "--time-limit", "600", "--json", "--out", "links.csv"]
    with subprocess.Popen(command, env=ENVIRONMENT, stdout=subprocess.PIPE, stderr=terminal) as process:
        try:
            os.close(terminal)
            shown = b""
            while b" s  cost " not in shown:
                shown += os.read(screen, 1000)
            process.send_signal(signal.SIGINT)
            answer = json.loads(process.communicate(timeout=120)[0])
        finally:
            process.kill()
            os.close(screen)
    assert (process.returncode, answer["stopped_by"]) == (0, "user")
    assert validate(problem, read_tree("links.csv", problem)) == []
