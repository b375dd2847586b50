"""Measures what ten times the rows, and ten times the live conversations, cost the example."""

from __future__ import annotations

import collections
import statistics

import data
from common import require
from contenders import Bench
from load import Result, load, print_table, rate
from server import DATABASE

ROWS = [100, 1000, 10_000]
STORED = [1000, 10_000]
TABS = [6, 60]
FILLERS = 20
# A page of 10,000 rows takes long, and more readers would only wait for each other.
READERS = 4


def growth(bench: Bench) -> dict[str, dict[str, float]]:
    results: dict[tuple[str, int], list[Result]] = collections.defaultdict(list)
    added: dict[int, list[float]] = collections.defaultdict(list)
    for _ in range(bench.rounds):
        for rows in ROWS:
            with bench.serve("seam", hotels=rows) as server:
                results["table, by rows", rows].append(load(bench, [server], "table", users=READERS, rows=rows))
        for count in STORED:
            with bench.serve("seam") as server:
                # What the first login and the first pages allocate does not grow with the conversations.
                before = load(bench, [server], "table", users=FILLERS, milliseconds=100).megabytes
                filled = load(bench, [server], "fill", users=FILLERS, count=count // FILLERS)
                stored = data.query(server.folder / DATABASE, "select count(*) from seam_record where name like 'c/%'")
                require(stored == [str(count)], f"{stored[0]} conversations are stored, of {count}")
                added[count].append(filled.megabytes - before)
                results["filling, by conversations", count].append(filled)
                results["step, by stored conversations", count].append(load(bench, [server], "step"))
        for tabs in TABS:
            with bench.serve("seam") as server:
                results["step, by conversations in its session", tabs].append(load(bench, [server], "step", tabs=tabs))
    print_table("What | Size", {(what, f"{size:,}"): results[what, size] for what, size in sorted(results)})

    print("\n| What | From | To | Cost, as a multiple |\n|---|---|---|---|")
    for what, size in sorted(results):
        if (what, size * 10) in results:
            # Filling is timed for each conversation, and there are ten times as many.
            times = rate(results[what, size]) / rate(results[what, size * 10]) * (10 if "filling" in what else 1)
            print(f"| Time of {what} | {size:,} | {size * 10:,} | {times:.2f} |")
    few, many = (statistics.median(added[count]) for count in STORED)
    print(
        f"| Memory added by filling | {STORED[0]:,}: {few:.1f} MB | {STORED[1]:,}: {many:.1f} MB | {many / few:.2f} |"
    )
    return {
        what: {str(size): round(rate(results[each, size]), 1) for each, size in results if each == what}
        for what, _ in results
    }
