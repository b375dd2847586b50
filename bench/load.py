"""Runs `seam-bench load` on the other core, and watches the servers during its timed part."""

from __future__ import annotations

import contextlib
import json
import math
import shlex
import signal
import statistics
import subprocess
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass

from common import require
from contenders import Bench, on_core
from server import Server

BOOKINGS_PER_ACCOUNT = 4


@dataclass
class Result:
    """The fields of the load's report, and then what was seen of the servers."""

    operations: int
    requests: int
    bytes: int
    seconds: float
    p99: float
    cpu: float
    confirmations: list[dict[str, object]]
    pages: dict[str, str]
    server_cpu: float
    megabytes: float

    @property
    def per_second(self) -> float:
        return self.operations / self.seconds


def load(
    bench: Bench,
    servers: Sequence[Server],
    workload: str,
    each_second: Callable[[], None] | None = None,
    **options: int,
) -> Result:
    """Any wrong response ends the run."""
    options = {"users": bench.users, "milliseconds": round(bench.seconds * 1000), **options}
    command = [*on_core(-1), str(bench.peers), "load", workload, *(f"127.0.0.1:{server.port}" for server in servers)]
    command += [f"--{name}={value}" for name, value in options.items()]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            output = require(process.stdout, "the load has no output")
            require(output.readline() == "timing\n", f"the workload `{workload}` failed before it was timed")
            cpu_before = sum(server.cpu_seconds() for server in servers)
            with profiling(bench.profiler if workload != "tour" else None, servers[0]):
                # The report of a watched workload is short, so it fits the pipe until it is read.
                while each_second and process.poll() is None:
                    each_second()
                    with contextlib.suppress(subprocess.TimeoutExpired):
                        process.wait(1)
                report = json.loads(require(output.readline(), f"the workload `{workload}` failed"))
        finally:
            process.kill()
    cpu = sum(server.cpu_seconds() for server in servers) - cpu_before
    return Result(**report, server_cpu=cpu / report["seconds"], megabytes=sum(server.resident() for server in servers))


@contextlib.contextmanager
def profiling(profiler: str | None, server: Server) -> Iterator[None]:
    if not profiler:
        yield
        return
    with subprocess.Popen(shlex.split(profiler.replace("{pid}", str(server.process.pid)))) as process:
        try:
            yield
        finally:
            process.send_signal(signal.SIGINT)


def booking_work(bench: Bench) -> tuple[int, int]:
    """The bookings that each user makes, and the accounts that all need. It is the same for every contender."""
    accounts_each = math.ceil(bench.seconds * 3)
    return accounts_each * BOOKINGS_PER_ACCOUNT, (accounts_each + 1) * bench.users


def spread(values: Iterable[float], digits: int = 0) -> str:
    """The median, and the lowest and highest if there are several."""
    ordered = sorted(values)
    middle, low, high = (f"{value:,.{digits}f}" for value in [statistics.median(ordered), ordered[0], ordered[-1]])
    return f"{middle} ({low} to {high})" if len(ordered) > 1 else middle


def rate(results: Iterable[Result]) -> float:
    return statistics.median(result.per_second for result in results)


def print_table(header: str, rows: dict[tuple[str, str], list[Result]]) -> None:
    """`header` names the two columns that a row's key fills."""
    print(f"\n| {header} | Per second | p99, ms | Memory, MB | kB each | Server's CPU | Load's CPU |")
    print("|---" * 8 + "|")
    for key, results in rows.items():
        cells = [
            spread((result.per_second for result in results), 1 if rate(results) < 100 else 0),
            spread((result.p99 for result in results), 1),
            spread(result.megabytes for result in results),
            f"{statistics.median(result.bytes / result.operations for result in results) / 1000:.1f}",
            f"{statistics.median(result.server_cpu for result in results):.0%}",
            f"{statistics.median(result.cpu for result in results):.0%}",
        ]
        print("|", " | ".join([*key, *cells]), "|")
