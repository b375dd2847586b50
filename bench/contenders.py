"""Starts each contender on the servers' core, with a fresh copy of the same data."""

from __future__ import annotations

import contextlib
import functools
import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

import data
from common import HERE, TARGET, require
from server import DATABASE, SEAM_SETTINGS, Server

CONTENDERS = ["seam", "twin", "django", "floor"]
USERS = 32


@dataclass
class Bench:
    """The binaries and options of one run."""

    seam: Path
    peers: Path
    scratch: Path
    rounds: int
    seconds: float
    users: int
    settings: dict[str, str] = field(default_factory=dict)
    profiler: str | None = None

    @functools.cached_property
    def seeded(self) -> Path:
        """A database that the example has made and filled."""
        folder = Path(tempfile.mkdtemp(dir=self.scratch))
        with Server.start([self.seam], folder, SEAM_SETTINGS):
            return folder / DATABASE

    @contextlib.contextmanager
    def serve(
        self, contender: str, accounts: int = USERS, hotels: int = data.HOTELS, settings: dict[str, str] | None = None
    ) -> Iterator[Server]:
        command: list[str | Path]
        environment = {}
        if contender == "seam":
            command = [self.seam]
            environment = SEAM_SETTINGS | {"SEAM_SERVER_WORKERS": "1"} | (settings or {}) | self.settings
        elif contender == "django":
            command = [django_python(), "-m", "gunicorn", "--config", HERE / "django/gunicorn_config.py"]
            environment = {"PYTHONPATH": str(HERE / "django"), "DJANGO_SETTINGS_MODULE": "latchkey.settings"}
        else:
            command = [self.peers, "twin", DATABASE] if contender == "twin" else [self.peers, "floor"]
        with tempfile.TemporaryDirectory(dir=self.scratch) as name:
            data.copy(self.seeded, Path(name) / DATABASE, accounts, hotels)
            with Server.start([*on_core(0), *command], Path(name), environment) as server:
                yield server


def on_core(which: int) -> list[str]:
    """What to put before a command, to pin it to the first core of ours (0) or the last (-1)."""
    cores = sorted(os.sched_getaffinity(0))
    require(len(cores) > 1, "it needs two cores: one for the server and one for the load")
    return [require(shutil.which("taskset"), "taskset is missing; install util-linux"), "-c", str(cores[which])]


@functools.cache
def django_python() -> Path:
    """The interpreter of an environment with the pinned packages, which is made when they change."""
    folder, wanted = TARGET / "django", HERE / "django/requirements.txt"
    python, installed = folder / "bin/python", folder / "requirements.txt"
    if not installed.exists() or installed.read_bytes() != wanted.read_bytes():
        steps: list[list[str | Path]] = [
            [sys.executable, "-m", "venv", "--clear", folder],
            [python, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--requirement", wanted],
        ]
        for step in steps:
            require(subprocess.run(step, stdout=sys.stderr).returncode == 0, "cannot install Django")
        shutil.copy(wanted, installed)
    return python
