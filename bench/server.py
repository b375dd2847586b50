"""Runs a server on a free loopback port, and reads its memory and CPU time from Linux's /proc."""

from __future__ import annotations

import contextlib
import os
import signal
import subprocess
import tempfile
import time
from collections.abc import Iterator, Sequence
from pathlib import Path

from common import require, search

DATABASE = "data/app.db"
SEAM_SETTINGS = {"SEAM_SERVER_PORT": "0", "SEAM_STAGE": "Production", "SEAM_LOG_LEVEL": "warn"}


class Server:
    """A process that prints its address as its first line, with any that it forks."""

    def __init__(self, process: subprocess.Popen[str], folder: Path) -> None:
        self.process, self.folder, self.began = process, folder, time.monotonic()
        greeting = require(process.stdout.readline() if process.stdout else "", "the server did not start")
        self.port = int(search(r"http://127\.0\.0\.1:(\d+)", greeting)[1])

    @classmethod
    @contextlib.contextmanager
    def start(cls, command: Sequence[str | Path], folder: Path, environment: dict[str, str]) -> Iterator[Server]:
        with subprocess.Popen(
            command, cwd=folder, env=environment, stdout=subprocess.PIPE, text=True, start_new_session=True
        ) as process:
            try:
                yield cls(process, folder)
            finally:
                with contextlib.suppress(ProcessLookupError):
                    os.killpg(process.pid, signal.SIGKILL)

    @classmethod
    @contextlib.contextmanager
    def run(cls, binary: Path, **settings: str) -> Iterator[Server]:
        """An application of the framework, with an empty database."""
        with tempfile.TemporaryDirectory() as folder:
            with cls.start([binary], Path(folder), settings | SEAM_SETTINGS) as server:
                yield server

    def megabytes(self, field: str) -> float:
        """A field of the first process's status, such as VmRSS."""
        return megabytes(Path(f"/proc/{self.process.pid}/status"), field)

    def resident(self) -> float:
        """In megabytes. Pages that forked workers share are counted once."""
        family = self.family()
        if len(family) == 1:
            return self.megabytes("VmRSS")
        return sum(megabytes(process / "smaps_rollup", "Pss") for process in family)

    def cpu_seconds(self) -> float:
        fields = [(process / "stat").read_text().rpartition(")")[2].split() for process in self.family()]
        return sum(int(each[11]) + int(each[12]) for each in fields) / os.sysconf("SC_CLK_TCK")

    def family(self) -> list[Path]:
        found = []
        for process in Path("/proc").glob("[0-9]*"):
            with contextlib.suppress(OSError):
                if os.getpgid(int(process.name)) == self.process.pid:
                    found.append(process)
        return require(found, "the server has died")


def megabytes(file: Path, field: str) -> float:
    return int(search(rf"\b{field}:\s*(\d+) kB", file.read_text())[1]) * 1024 / 1e6
