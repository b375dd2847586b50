"""Measures the time from starting the example to its first page, and its memory when idle.

It runs as a user would start it: on all cores, with the default number of workers.
"""

from __future__ import annotations

import statistics
import tempfile
import time
from pathlib import Path

from client import Client
from common import require
from contenders import Bench
from load import spread
from server import SEAM_SETTINGS, Server

LATER_STARTS = 3
IDLE = 1.0  # Seconds.
MOST_MILLISECONDS = 100
MOST_MEGABYTES = 30


def startup(bench: Bench) -> dict[str, dict[str, float]]:
    starts: dict[str, list[tuple[float, float, float]]] = {"first": [], "later": []}
    for _ in range(bench.rounds):
        folder = Path(tempfile.mkdtemp(dir=bench.scratch))
        # It also makes the key and the tables, hashes a password, and adds the hotels.
        starts["first"].append(start(bench, folder))
        starts["later"] += [start(bench, folder) for _ in range(LATER_STARTS)]
    print(f"| Start | To the first page, ms | Under {MOST_MILLISECONDS} | Idle memory, MB | Under {MOST_MEGABYTES} |", end="")
    print(" Not mapped from files, MB |\n" + "|---" * 6 + "|")
    medians = {}
    for kind, each in starts.items():
        times, sizes, own = zip(*each)
        taken, size = statistics.median(times), statistics.median(sizes)
        quick, small = ("yes" if holds else "no" for holds in (taken < MOST_MILLISECONDS, size < MOST_MEGABYTES))
        print(f"| {kind} | {spread(times)} | {quick} | {spread(sizes, 1)} | {small} | {spread(own, 1)} |")
        medians[kind] = {"milliseconds": round(taken, 1), "megabytes": round(size, 1)}
    return medians


def start(bench: Bench, folder: Path) -> tuple[float, float, float]:
    began = time.perf_counter()
    with Server.start([bench.seam], folder, SEAM_SETTINGS | bench.settings) as server, Client(server) as client:
        require(">Log in</button>" in client.send("/home"), "the first page has no login form")
        milliseconds = (time.perf_counter() - began) * 1000
        time.sleep(IDLE)
        return milliseconds, server.resident(), server.megabytes("RssAnon")
