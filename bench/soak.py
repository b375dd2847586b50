"""Runs a mix of everything against the example for minutes, and fails on an error or on growing memory."""

from __future__ import annotations

import statistics
import sys

import data
from common import require
from contenders import Bench
from load import load
from server import DATABASE

# Abandoned sessions expire during the run, so that what is live levels off and what grows is a leak.
SETTINGS = {"SEAM_SESSION_TIMEOUT": "1m"}
PARTS = 10
WARM_PARTS = 4
ALLOWED_SHARE = 0.05
ALLOWED_MB = 2.0


def soak(bench: Bench, minutes: float) -> dict[str, dict[str, float]]:
    samples: list[float] = []
    with bench.serve("seam", settings=SETTINGS) as server:

        def sample() -> None:
            samples.append(server.resident())
            if len(samples) % 60 == 0:
                print(f"minute {len(samples) // 60}: {samples[-1]:.1f} MB", file=sys.stderr)

        result = load(bench, [server], "mixed", sample, milliseconds=round(minutes * 60_000))
        data.check_bookings(data.query(server.folder / DATABASE, data.BOOKINGS), [])
        sessions = data.query(server.folder / DATABASE, "select count(*) from seam_record where name = ''")[0]
        files = sum(file.stat().st_size for file in server.folder.glob(f"{DATABASE}*")) / 1e6
    count = len(samples)
    parts = [statistics.median(samples[count * at // PARTS : count * (at + 1) // PARTS]) for at in range(PARTS)]
    warm, last = parts[WARM_PARTS], parts[-1]
    print(f"{result.operations:,} visits and {result.requests:,} requests in {result.seconds:.0f} s, with no error")
    print(f"At the end {sessions} sessions are stored, in {files:.0f} MB of database files")
    print("Resident MB in each tenth of the run:", ", ".join(f"{part:.1f}" for part in parts))
    print(f"After the warm-up of {WARM_PARTS} tenths it changed by {last - warm:+.1f} MB")
    require(last - warm <= max(ALLOWED_MB, warm * ALLOWED_SHARE), "memory grew after the warm-up")
    return {"soak": {"requests": result.requests, "warm_mb": round(warm, 1), "last_mb": round(last, 1)}}
