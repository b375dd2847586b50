#!/usr/bin/env python3
"""Measures the memory of the booking example under many conversations, and under many visitors.

It builds the release binary and runs it on loopback, in a temporary folder, with default limits.
It needs Linux, for /proc. The exit status is 1 if a check fails or memory passes the ceiling.
"""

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
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

HERE = Path(__file__).resolve().parent
CEILING_MB = 200
CLIENTS = 4
PER_SESSION = 64  # The default of `limits.conversations`.
SAMPLE = 1000
PATIENCE = 60  # Seconds, for one response.
LONGEST_RUN = 15 * 60  # Seconds. Below the example's conversation timeout, so that none expires.


def require(condition, what):
    if not condition:
        sys.exit(f"error: {what}")


class Server:
    """The binary, with an empty database."""

    def __init__(self, process, folder):
        self.process, self.folder, self.began = process, folder, time.monotonic()
        address = re.search(r"http://127\.0\.0\.1:(\d+)", process.stdout.readline())
        require(address, "the server did not start")
        self.port = int(address[1])

    @classmethod
    @contextlib.contextmanager
    def run(cls, binary, **settings):
        with tempfile.TemporaryDirectory() as folder:
            settings |= {"SEAM_SERVER_PORT": "0", "SEAM_STAGE": "Production", "SEAM_LOG_LEVEL": "warn"}
            with subprocess.Popen([binary], cwd=folder, env=settings, stdout=subprocess.PIPE, text=True) as process:
                try:
                    yield cls(process, Path(folder))
                finally:
                    process.kill()

    def megabytes(self, field):
        status = Path(f"/proc/{self.process.pid}/status").read_text()
        return int(re.search(rf"{field}:\s*(\d+) kB", status)[1]) * 1024 / 1e6

    def report(self):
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


class Client(contextlib.closing):
    """One kept-alive connection, with cookies."""

    def __init__(self, server, cookies=()):
        self.server, self.cookies = server, dict(cookies)
        self.connection = http.client.HTTPConnection("127.0.0.1", server.port, timeout=PATIENCE)
        super().__init__(self.connection)

    def __enter__(self):
        return self

    def send(self, url, form=None):
        """Gives the page, or the address that a redirect leads to."""
        require(time.monotonic() - self.server.began < LONGEST_RUN, f"it takes over {LONGEST_RUN} s")
        headers = {"Cookie": "; ".join(self.cookies.values())} if self.cookies else {}
        if form:
            headers["Content-Type"] = "application/x-www-form-urlencoded"
        self.connection.request("POST" if form else "GET", url, form and urllib.parse.urlencode(form).encode(), headers)
        response = self.connection.getresponse()
        page = response.read().decode()
        require(response.status < 400, f"{url} gave {response.status}")
        for cookie in response.headers.get_all("Set-Cookie", []):
            pair = cookie.partition(";")[0]
            self.cookies[pair.partition("=")[0]] = pair
        return response.getheader("Location") or page

    def press(self, page, button, fields=()):
        form = next((form for form in page.split("<form ") if f">{button}</button>" in form), None)
        require(form, f"the page has no button {button}: {page}")
        url, token = re.search(r'action="([^"]*)".*?name="_token" value="([^"]*)"', form, re.S).groups()
        action = re.search(rf'value="([^"]*)"[^>]*>{button}</button>', form)[1]
        return self.send(html.unescape(url), {"_token": token, "_action": action, **dict(fields)})


def fill_session(server, numbers):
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


def conversations(binary, count):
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


def visit(server, times):
    with Client(server) as client:
        for _ in range(times):
            client.cookies.clear()
            require("cid=" in client.send("/register"), "the page began no conversation")


def visitors(binary, count):
    print(f"{count} cookieless visits to a page that begins a flow")
    with Server.run(binary, SEAM_PAGES_FILE=HERE / "visitors.pages.xml") as server, ThreadPoolExecutor(CLIENTS) as pool:
        shares = [len(range(first, count, CLIENTS)) for first in range(CLIENTS)]
        list(pool.map(lambda times: visit(server, times), shares))
        server.report()


def build():
    command = ["cargo", "build", "--release", "--package", "booking", "--message-format=json-render-diagnostics"]
    built = subprocess.run(command, cwd=HERE, stdout=subprocess.PIPE, text=True)
    require(built.returncode == 0, "the build failed")
    return next(filter(None, (json.loads(line).get("executable") for line in reversed(built.stdout.splitlines()))))


def main():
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
