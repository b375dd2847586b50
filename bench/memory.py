#!/usr/bin/env python3
"""Measures the memory of the booking example under many conversations, and under many visitors.

It builds the release binary and runs it on loopback, in a temporary folder, with default limits.
It needs Linux, for /proc. The exit status is 1 if a check fails or memory passes the ceiling.
"""

from __future__ import annotations

import argparse
import contextlib
import html
import random
import re
import sqlite3
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from client import Client, Pairs
from common import HERE, build, require
from server import Server

CEILING_MB = 200
CLIENTS = 4
PER_SESSION = 64  # The default of `limits.conversations`.
SAMPLE = 1000


def report(server: Server) -> int:
    """Prints memory and what is stored, and gives the number of stored conversations."""
    with contextlib.closing(sqlite3.connect(server.folder / "data/app.db")) as db:
        query = "SELECT count(*), total(name = ''), total(name LIKE 'c/%') FROM seam_record"
        rows, sessions, conversations = map(int, db.execute(query).fetchone())
    size = sum(file.stat().st_size for file in server.folder.glob("data/app.db*")) / 1e6
    peak = server.megabytes("VmHWM")
    print(f"  took          {time.monotonic() - server.began:.0f} s")
    print(f"  stored        {rows} rows, with {sessions} sessions and {conversations} conversations; {size:.0f} MB")
    print(f"  resident      {server.megabytes('VmRSS'):.0f} MB at the end, {peak:.0f} MB at the peak")
    require(peak < CEILING_MB, f"the peak is not under {CEILING_MB} MB")
    return conversations


def fill_session(server: Server, numbers: range) -> list[tuple[int, Pairs, str]]:
    """Logs in and leaves one booking at its last step for each number. Gives how to resume them."""
    with Client(server) as client:
        client.press(client.send("/home"), "Log in", {"credentials.username": "demo", "credentials.password": "demo"})
        links = [html.unescape(link) for link in re.findall(r'href="([^"]*)"[^>]*>View hotel', client.send("/main"))]
        require(links, "the main page lists no hotel")
        left = []
        for number in numbers:
            hotel = client.send(client.send(links[number % len(links)]))
            details = {
                "booking.checkinDate": "2090-05-01",
                "booking.checkoutDate": "2090-05-03",
                "booking.beds": "1",
                "booking.creditCard": "4000123412349876",
                "booking.cardName": f"Guest {number}",
            }
            review = client.press(client.send(client.press(hotel, "Book hotel")), "Proceed", details)
            require(review.startswith("/confirm"), f"booking {number} did not reach its last step: {review}")
            left.append((number, client.cookies, review))
        return left


def conversations(binary: Path, count: int) -> None:
    print(f"{count} live conversations")
    with Server.run(binary) as server, ThreadPoolExecutor(CLIENTS) as pool:
        print(f"  at start      {server.megabytes('VmRSS'):.0f} MB", flush=True)
        batches = [range(first, min(first + PER_SESSION, count)) for first in range(0, count, PER_SESSION)]
        left = [one for batch in pool.map(lambda numbers: fill_session(server, numbers), batches) for one in batch]
        sample = [left[0], *random.Random(1).sample(left[1:], min(SAMPLE, count) - 1)]
        for number, cookies, review in sample:
            with Client(server, cookies) as client:
                require(f"Guest {number}," in client.send(review), f"conversation {number} does not resume")
        print(f"  resumed       {len(sample)} of {len(sample)}, the oldest among them")
        require(report(server) == count, "not every conversation is stored")


def visit(server: Server, times: int) -> None:
    with Client(server) as client:
        for _ in range(times):
            client.cookies.clear()
            require("cid=" in client.send("/register"), "the page began no conversation")


def visitors(binary: Path, count: int) -> None:
    print(f"{count} cookieless visits to a page that begins a flow")
    pages = str(HERE / "visitors.pages.xml")
    with Server.run(binary, SEAM_PAGES_FILE=pages) as server, ThreadPoolExecutor(CLIENTS) as pool:
        shares = [len(range(first, count, CLIENTS)) for first in range(CLIENTS)]
        list(pool.map(lambda times: visit(server, times), shares))
        report(server)


def main() -> None:
    workloads = {"conversations": conversations, "visitors": visitors}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=workloads, help="run one workload")
    parser.add_argument("--count", type=int, default=100_000, help="conversations, and visits (default: %(default)s)")
    parser.add_argument("--binary", type=Path, help="a booking binary to use, in place of building one")
    arguments = parser.parse_args()
    if arguments.count < 1:
        parser.error("--count must be above 0")
    if arguments.binary and not arguments.binary.is_file():
        parser.error(f"--binary: there is no file {arguments.binary}")
    binary = arguments.binary.resolve() if arguments.binary else build("booking")["booking"]
    for name in [arguments.only] if arguments.only else workloads:
        workloads[name](binary, arguments.count)


if __name__ == "__main__":
    main()
