"""`--help` and `--version`, and what a command waits for."""

import re
import subprocess
import sys
import tomllib

import pytest

from dashboard.cli import COMMANDS
from tests.support.command import turnout
from tests.support.outside import ROOT


def test_the_version_is_the_projects(capsys):
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    assert turnout(capsys, "--version") == (0, f"turnout {project['version']}\n", "")


@pytest.mark.parametrize("command", [(), *zip(COMMANDS)], ids=" ".join)
def test_switches_are_listed_without_an_argument(capsys, command):
    ran = turnout(capsys, *command, "--help")
    assert ran.status == 0 and re.search(r"--help +Show this message", ran.out) and "<bool" not in ran.out


def imported_by(*arguments):
    command = [sys.executable, "-X", "importtime", "-m", "dashboard", *arguments]
    log = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=True).stderr
    return {line.rpartition("|")[2].strip() for line in log.splitlines()}


def test_help_waits_for_no_heavy_library():
    imported = imported_by("--help")
    assert "typer" in imported
    assert not imported & {"numpy", "polars", "numba", "pydantic", "dash", "flask"}, "import inside the command"


def test_a_repeated_reroute_imports_neither_the_readers_nor_the_compiler(capsys):
    arguments = "reroute", "--cancel", "ICE 571", "--method", "nocap"
    assert turnout(capsys, *arguments).status == 0
    imported = imported_by(*arguments)
    assert "numba" in imported
    assert not imported & {"polars", "networkx", "scipy.spatial", "dash", "numba.np.linalg"}
