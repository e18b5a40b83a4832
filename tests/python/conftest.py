import json
import os
import shlex
import subprocess
import sys
import textwrap
from pathlib import Path

import pytest

import filapol

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(filapol.__file__).parents[2]


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("examples").symlink_to(ROOT / "examples")


def program(arguments):
    """What the program prints."""
    return subprocess.run([BUILD / "filapol", *shlex.split(arguments)], text=True, check=True,
                          stdout=subprocess.PIPE).stdout


def program_json(arguments):
    return json.loads(program(arguments + " --json --quiet"))


def python(script, launcher=(), **environment):
    """Runs a script in a new interpreter. It must end well, and say nothing on standard error."""
    Path("script.py").write_text(textwrap.dedent(script))
    done = subprocess.run([*launcher, sys.executable, "-B", "script.py"], capture_output=True,
                          text=True, env=os.environ | environment, timeout=200)
    assert (done.returncode, done.stderr) == (0, ""), done.stdout
    return done.stdout


def mpirun(ranks):
    return [str(ROOT / "tests/support/ranks"), str(ranks)]


def timeless(summary):
    """Without what may differ between two runs of one request."""
    if isinstance(summary, list):
        return [timeless(item) for item in summary]
    if not isinstance(summary, dict):
        return summary
    return {key: timeless(value) for key, value in summary.items()
            if key not in ("timing", "seconds", "command_line")}
