"""Runs the contenders in turn on each workload, and holds their ratios against the targets."""

from __future__ import annotations

import contextlib
import difflib
import http.client
import itertools
import re
import statistics
import sys

import data
from common import require
from contenders import USERS, Bench
from load import Result, booking_work, load, print_table, rate, spread
from server import DATABASE

WORKLOADS = ["step", "search", "booking", "table"]
TABLE_ROWS = 1000
# The least that seam's throughput should be, as a multiple of a peer's.
TARGETS = [
    ("step", "floor", 0.5),
    ("step", "twin", 2.0),
    ("search", "twin", 1.0),
    ("booking", "twin", 1.5),
    ("booking", "django", 12.0),
    ("table", "twin", 0.5),
]
# What may differ between two contenders' pages: tokens, ids, hashes, and the names that Django's wizard gives.
INCIDENTAL = [
    (r'<input type="hidden"[^>]*>', ""),
    (r"(_action|cid)=[\w.-]+", r"\1="),
    (r'/main\?cid=(&amp;|(?="))', "/main?"),
    (r'/main\?"', '/main"'),
    (r"\.[0-9a-f]{16}\.", "."),
    (r"seam-button-\d+", "seam-button"),
    (r' (name|data-seam-state|data-seam-page|data-revision)="[^"]*"', r" \1"),
    (r"\s+", " "),
]


def compare(bench: Bench, workloads: list[str], contenders: list[str]) -> dict[str, dict[str, float]]:
    """Gives the median operations a second, by workload and contender."""
    pairs = [pair for pair in itertools.product(workloads, contenders) if pair[1] != "floor" or pair[0] == "step"]
    require(pairs, "`floor` has only the workload `step`")
    compare_pages(bench, contenders)
    results: dict[tuple[str, str], list[Result]] = {pair: [] for pair in pairs}
    for number in range(bench.rounds):
        for workload in workloads:
            turns = [contender for each, contender in pairs if each == workload]
            # So that none always runs first.
            for contender in reversed(turns) if number % 2 else turns:
                result = measure(bench, workload, contender)
                results[workload, contender].append(result)
                print(f"round {number + 1}: {workload} on {contender}: {result.per_second:,.0f}/s", file=sys.stderr)
    print_table("Workload | Contender", results)
    print_ratios(results)
    return {
        workload: {contender: round(rate(results[each, contender]), 1) for each, contender in pairs if each == workload}
        for workload, _ in pairs
    }


def measure(bench: Bench, workload: str, contender: str) -> Result:
    count, accounts = booking_work(bench) if workload == "booking" else (1, USERS)
    rows = TABLE_ROWS if workload == "table" else data.HOTELS
    with bench.serve(contender, accounts, rows) as server:
        result = load(bench, [server], "page" if contender == "floor" else workload, count=count, rows=rows)
        data.check_bookings(data.query(server.folder / DATABASE, data.BOOKINGS), result.confirmations)
    return result


def compare_pages(bench: Bench, contenders: list[str]) -> None:
    """Fails unless each peer's HTML is the example's."""
    peers = [contender for contender in contenders if contender != "seam"]
    ours = tour(bench, "seam") if peers else {}
    for peer in peers:
        for name, tags in tour(bench, peer).items():
            changes = list(difflib.unified_diff(ours[name], tags, "seam", peer, n=0, lineterm=""))
            require(not changes, "\n  ".join([f"the page `{name}` differs on {peer}:", *changes[:12]]))


def tour(bench: Bench, contender: str) -> dict[str, list[str]]:
    """Each page as a list of its tags, with the text after each."""
    with bench.serve(contender) as server:
        if contender == "floor":
            with contextlib.closing(http.client.HTTPConnection("127.0.0.1", server.port, timeout=10)) as connection:
                connection.request("GET", "/book")
                pages = {"book": connection.getresponse().read().decode()}
        else:
            pages = load(bench, [server], "tour", users=1).pages
    for pattern, replacement in INCIDENTAL:
        pages = {name: re.sub(pattern, replacement, page) for name, page in pages.items()}
    return {name: [f"<{tag.strip()}" for tag in page.split("<")] for name, page in pages.items()}


def print_ratios(results: dict[tuple[str, str], list[Result]]) -> None:
    targets = [target for target in TARGETS if target[:2] in results and (target[0], "seam") in results]
    if targets:
        print("\n| Workload | Against | Ratio | Target | Holds |\n|---|---|---|---|---|")
    for workload, peer, target in targets:
        ours, theirs = results[workload, "seam"], results[workload, peer]
        # Runs of one round are seconds apart, so their ratio is steadier than either figure.
        ratios = sorted(one.per_second / other.per_second for one, other in zip(ours, theirs))
        verdict = "yes" if statistics.median(ratios) >= target else "no"
        print(f"| {workload} | {peer} | {spread(ratios, 2)} | {target} | {verdict} |")
