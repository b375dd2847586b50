#!/usr/bin/env python3
"""Times a page of the booking example, alone and during a flood of logins.

It builds the release binary and runs it on loopback, in a temporary folder, with the login throttle
off. The exit status is 1 if the page fails or stalls, or if the flood did not keep the hasher busy.
"""

from __future__ import annotations

import argparse
import collections
import html
import multiprocessing
import re
import statistics
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from types import SimpleNamespace
from typing import cast

from client import Client
from common import build, require
from server import Server

MOST_CLIENTS = 512
LONGEST_FLOOD = 120  # Seconds.
MOST_ATTEMPTS = 10_000  # For each client.
PAUSE = 0.01  # Seconds between the timed requests, so that they are no load themselves.
NO_THROTTLE = {"SEAM_THROTTLE_FAILURES": "0", "SEAM_THROTTLE_ADDRESS_FAILURES": "0"}
ANSWERS = {"accepted": "/main", "refused": "is wrong", "busy": "not possible just now", "throttled": "too many failed"}


def log_in(client: Client, username: str, password: str) -> str:
    """Gives which of ANSWERS it got."""
    client.cookies.clear()
    fields = {"credentials.username": username, "credentials.password": password}
    answer = client.press(client.send("/home"), "Log in", fields)
    if answer.startswith(ANSWERS["accepted"]):
        return "accepted"
    return next((name for name, text in ANSWERS.items() if name != "accepted" and text in answer), "other")


def flood(port: int, clients: int, until: float) -> collections.Counter[str]:
    """Right passwords, wrong ones and unknown names, in turn. Each costs the server one hash."""
    server = cast(Server, SimpleNamespace(port=port, began=time.monotonic()))

    def attempts(number: int) -> list[str]:
        kinds = [("demo", "demo"), ("demo", "wrong"), (f"nobody{number}", "wrong")]
        answers: list[str] = []
        with Client(server) as client:
            while time.time() < until and len(answers) < MOST_ATTEMPTS:
                answers.append(log_in(client, *kinds[(number + len(answers)) % len(kinds)]))
        return answers

    with ThreadPoolExecutor(clients) as pool:
        return collections.Counter(answer for answers in pool.map(attempts, range(clients)) for answer in answers)


def browse(client: Client, until: float) -> dict[str, list[float]]:
    """Milliseconds for a page that reads the database, and for a link that writes a conversation to it."""
    times: dict[str, list[float]] = {"read": [], "write": []}

    def timed(kind: str, url: str) -> str:
        time.sleep(PAUSE)
        began = time.perf_counter()
        answer = client.send(url)
        times[kind].append((time.perf_counter() - began) * 1000)
        return answer

    while time.time() < until:
        link = require(re.search(r'href="([^"]*)"[^>]*>View hotel', timed("read", "/main")), "the page lists no hotel")
        require("cid=" in timed("write", html.unescape(link[1])), "the link began no conversation")
    return times


def report(title: str, times: dict[str, list[float]]) -> float:
    """Prints them, and gives the worse of the 95th percentiles."""
    slowest = 0.0
    for kind, each in times.items():
        high = sorted(each)[int(len(each) * 0.95)]
        figures = f"median {statistics.median(each):.1f} ms, 95th percentile {high:.1f} ms, slowest {max(each):.1f} ms"
        print(f"  {title:<8} {kind:<6} {len(each):>5} requests: {figures}")
        slowest = max(slowest, high)
    return slowest


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--clients", type=int, default=48, help="that log in side by side (default: %(default)s)")
    parser.add_argument("--seconds", type=int, default=15, help="for each half (default: %(default)s)")
    parser.add_argument("--ceiling", type=float, default=100, help="in milliseconds (default: %(default)s)")
    parser.add_argument("--binary", type=Path, help="a booking binary to use, in place of building one")
    arguments = parser.parse_args()
    if not (0 < arguments.clients <= MOST_CLIENTS and 1 < arguments.seconds <= LONGEST_FLOOD):
        parser.error(f"--clients must be from 1 to {MOST_CLIENTS}, and --seconds from 2 to {LONGEST_FLOOD}")
    if arguments.binary and not arguments.binary.is_file():
        parser.error(f"--binary: there is no file {arguments.binary}")
    binary = arguments.binary.resolve() if arguments.binary else build("booking")["booking"]

    # The flood has a process of its own, or its threads would delay the one that holds the clock.
    with multiprocessing.Pool(1) as pool, Server.run(binary, **NO_THROTTLE) as server, Client(server) as client:
        require(log_in(client, "demo", "demo") == "accepted", "the user demo cannot log in")
        print(f"A logged-in user, alone and beside {arguments.clients} clients that log in without a pause")
        report("alone", browse(client, time.time() + arguments.seconds))
        began = time.time()
        flooding = pool.apply_async(flood, (server.port, arguments.clients, began + 1 + arguments.seconds))
        time.sleep(1)
        flooded = browse(client, began + 1 + arguments.seconds)
        high = report("flooded", flooded)
        answers = flooding.get(timeout=LONGEST_FLOOD)
        hashed = answers["accepted"] + answers["refused"]
        print(f"  logins   {hashed / (time.time() - began):.1f} checked a second;", dict(sorted(answers.items())))
        print(f"  resident {server.megabytes('VmHWM'):.0f} MB at the peak")
    require(answers["accepted"] and answers["refused"], "the flood did not reach the hasher")
    require(not answers["throttled"] and not answers["other"], "some logins were throttled, or had no known answer")
    require(high < arguments.ceiling, f"the 95th percentile is not under {arguments.ceiling:.0f} ms")
    # One long stall is a single request, which no percentile would show.
    require(max(map(max, flooded.values())) < 10 * arguments.ceiling, "a request took ten times the ceiling")


if __name__ == "__main__":
    main()
