#!/usr/bin/env python3
"""Measures the memory of the booking example under many conversations, and under many visitors.

It builds the release binary and runs it on loopback, in a temporary folder, with default limits.
It needs Linux, for /proc. The exit status is 1 if a check fails or memory passes the ceiling.
"""

from __future__ import annotations

import argparse
import contextlib
import html
import http.client
import json
import random
import re
import sqlite3
import subprocess
import sys
import tempfile
import time
import urllib.parse
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import TypeVar

HERE = Path(__file__).resolve().parent
CEILING_MB = 200
CLIENTS = 4
PER_SESSION = 64  # The default of `limits.conversations`.
SAMPLE = 1000
PATIENCE = 60  # Seconds, for one response.
LONGEST_RUN = 25 * 60  # Seconds. Below the example's conversation timeout, so that none expires.


T = TypeVar("T")
Pairs = dict[str, str]


def require(found: T | None, what: str) -> T:
    if not found:
        sys.exit(f"error: {what}")
    return found


def search(pattern: str, text: str) -> re.Match[str]:
    return require(re.search(pattern, text, re.S), f"nothing matches {pattern} in: {text}")


class Server:
    """The binary, with an empty database."""

    def __init__(self, process: subprocess.Popen[str], folder: Path) -> None:
        self.process, self.folder, self.began = process, folder, time.monotonic()
        greeting = require(process.stdout.readline() if process.stdout else "", "the server did not start")
        self.port = int(search(r"http://127\.0\.0\.1:(\d+)", greeting)[1])

    @classmethod
    @contextlib.contextmanager
    def run(cls, binary: Path, **settings: str) -> Iterator[Server]:
        with tempfile.TemporaryDirectory() as folder:
            settings |= {"SEAM_SERVER_PORT": "0", "SEAM_STAGE": "Production", "SEAM_LOG_LEVEL": "warn"}
            with subprocess.Popen([binary], cwd=folder, env=settings, stdout=subprocess.PIPE, text=True) as process:
                try:
                    yield cls(process, Path(folder))
                finally:
                    process.kill()

    def megabytes(self, field: str) -> float:
        status = Path(f"/proc/{self.process.pid}/status").read_text()
        return int(search(rf"{field}:\s*(\d+) kB", status)[1]) * 1024 / 1e6

    def report(self) -> int:
        """Prints memory and what is stored, and gives the number of stored conversations."""
        with contextlib.closing(sqlite3.connect(self.folder / "data/app.db")) as db:
            query = "SELECT count(*), total(name = ''), total(name LIKE 'c/%') FROM seam_record"
            rows, sessions, conversations = map(int, db.execute(query).fetchone())
        size = sum(file.stat().st_size for file in self.folder.glob("data/app.db*")) / 1e6
        peak = self.megabytes("VmHWM")
        print(f"  took          {time.monotonic() - self.began:.0f} s")
        print(f"  stored        {rows} rows, with {sessions} sessions and {conversations} conversations; {size:.0f} MB")
        print(f"  resident      {self.megabytes('VmRSS'):.0f} MB at the end, {peak:.0f} MB at the peak")
        require(peak < CEILING_MB, f"the peak is not under {CEILING_MB} MB")
        return conversations


class Client:
    """One kept-alive connection, with cookies."""

    def __init__(self, server: Server, cookies: Pairs | None = None) -> None:
        self.server, self.cookies = server, dict(cookies or {})
        self.connection = http.client.HTTPConnection("127.0.0.1", server.port, timeout=PATIENCE)

    def __enter__(self) -> Client:
        return self

    def __exit__(self, *_: object) -> None:
        self.connection.close()

    def send(self, url: str, form: Pairs | None = None) -> str:
        """Gives the page, or the address that a redirect leads to."""
        require(time.monotonic() - self.server.began < LONGEST_RUN, f"it takes over {LONGEST_RUN} s")
        headers = {"Cookie": "; ".join(self.cookies.values())} if self.cookies else {}
        if form:
            headers["Content-Type"] = "application/x-www-form-urlencoded"
        body = urllib.parse.urlencode(form).encode() if form else None
        self.connection.request("POST" if form else "GET", url, body, headers)
        response = self.connection.getresponse()
        page = response.read().decode()
        require(response.status < 400, f"{url} gave {response.status}")
        for cookie in response.headers.get_all("Set-Cookie", []):
            pair = cookie.partition(";")[0]
            self.cookies[pair.partition("=")[0]] = pair
        return response.getheader("Location") or page

    def press(self, page: str, button: str, fields: Pairs | None = None) -> str:
        forms = [form for form in page.split("<form ") if f">{button}</button>" in form]
        form = require(forms, f"the page has no button {button}: {page}")[0]
        url, token = search(r'action="([^"]*)".*?name="_token" value="([^"]*)"', form).groups()
        action = search(rf'value="([^"]*)"[^>]*>{button}</button>', form)[1]
        return self.send(html.unescape(url), {"_token": token, "_action": action, **(fields or {})})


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
        require(server.report() == count, "not every conversation is stored")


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
        server.report()


def build() -> Path:
    command = ["cargo", "build", "--release", "--package", "booking", "--message-format=json-render-diagnostics"]
    built = subprocess.run(command, cwd=HERE, stdout=subprocess.PIPE, text=True)
    require(built.returncode == 0, "the build failed")
    made = (json.loads(line).get("executable") for line in reversed(built.stdout.splitlines()))
    return Path(next(filter(None, made)))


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
    binary = arguments.binary.resolve() if arguments.binary else build()
    for name in [arguments.only] if arguments.only else workloads:
        workloads[name](binary, arguments.count)


if __name__ == "__main__":
    main()
