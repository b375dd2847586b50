"""Measures one and two `distributable` nodes on PostgreSQL, with each user's requests going to them in turn.

The nodes share the servers' core, and PostgreSQL is not pinned. So this shows what it costs to move between
nodes, and not what more hardware would add.
"""

from __future__ import annotations

import collections
import contextlib
import os
import secrets
import shlex
import subprocess
from collections.abc import Iterator

import data
from common import WORKSPACE, require
from contenders import Bench
from load import Result, booking_work, load, print_table, rate

WORKLOADS = ["step", "search", "booking"]


def nodes(bench: Bench, workloads: list[str]) -> dict[str, dict[str, float]]:
    workloads = require([each for each in workloads if each in WORKLOADS], f"--nodes runs only {', '.join(WORKLOADS)}")
    results: dict[tuple[str, str], list[Result]] = collections.defaultdict(list)
    with postgres() as url:
        for _ in range(bench.rounds):
            for workload in workloads:
                for count in (1, 2):
                    results[workload, str(count)].append(measure(bench, url, workload, count))
    print_table("Workload | Nodes", results)
    return {each: {count: round(rate(results[each, count]), 1) for count in "12"} for each in workloads}


def measure(bench: Bench, administration: str, workload: str, count: int) -> Result:
    name = f"bench_{secrets.token_hex(4)}"
    psql(administration, f"create database {name}")
    url = f"{administration.rpartition('/')[0]}/{name}"
    settings = {"SEAM_DATABASE_URL": url, "SEAM_DISTRIBUTABLE": "true", "SEAM_SECRET_KEY": secrets.token_hex(32)}
    bookings, accounts = booking_work(bench)
    with contextlib.ExitStack() as stack:
        servers = [stack.enter_context(bench.serve("seam", settings=settings)) for _ in range(count)]
        psql(url, data.additions(accounts, data.HOTELS))
        result = load(bench, servers, workload, count=bookings)
    data.check_bookings(psql(url, data.BOOKINGS), result.confirmations)
    return result


@contextlib.contextmanager
def postgres() -> Iterator[str]:
    """The URL of a throwaway server on loopback."""
    services = WORKSPACE / "scripts/services"
    started = subprocess.run([services, "start", "postgres"], stdout=subprocess.PIPE, text=True, env=without_services())
    require(started.returncode == 0, "PostgreSQL did not start")
    variables = dict(word.split("=", 1) for word in shlex.split(started.stdout) if "=" in word)
    try:
        yield variables["SEAM_TEST_POSTGRES"]
    finally:
        subprocess.run([services, "stop"], env=without_services() | variables)


def without_services() -> dict[str, str]:
    """The environment, less what names servers that are not ours."""
    return {name: value for name, value in os.environ.items() if not name.startswith("SEAM_TEST_")}


def psql(url: str, sql: str) -> list[str]:
    command = ["psql", "--no-psqlrc", "--quiet", "--no-align", "--tuples-only", "--command", sql, url]
    done = subprocess.run(command, stdout=subprocess.PIPE, text=True)
    require(done.returncode == 0, "psql failed")
    return done.stdout.splitlines()
