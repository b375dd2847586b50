#!/usr/bin/env python3
"""Times the generated pages of a table with a million rows.

It generates a project from a SQLite database in a temporary folder, builds it for release, and asks for each page
over loopback as a logged-in user. The exit status is 1 if a page is wrong.
"""

from __future__ import annotations

import argparse
import contextlib
import html
import http.client
import os
import re
import sqlite3
import statistics
import subprocess
import sys
import tempfile
import time
import urllib.parse
from pathlib import Path
from typing import TypeVar

WORKSPACE = Path(__file__).resolve().parent.parent
CARGO = os.environ.get("CARGO", "cargo")
PASSWORD = "a million rows"
PATIENCE = 60  # Seconds, for one response.
PAGE = 25

SCHEMA = """
create table country (id integer primary key, name varchar(40) not null);
create table customer (
    id integer primary key, name varchar(60) not null, city varchar(40) not null, joined date not null,
    country_id integer not null references country (id)
);
create table purchase (id integer primary key, customer_id integer not null references customer (id), total integer not null);
with recursive n(i) as (select 1 union all select i + 1 from n where i < 40)
    insert into country select i, 'Country ' || i from n;
with recursive n(i) as (select 1 union all select i + 1 from n where i < {rows})
    insert into customer
    select i, printf('%08x', i * 2654435761 % 4294967296), 'City ' || (i * 7919 % 5000),
           date('2000-01-01', '+' || (i % 9000) || ' days'), 1 + i % 40 from n;
insert into purchase select id, id, id % 500 from customer where id <= 1000;
create index customer_name on customer (name);
create index customer_country on customer (country_id);
create index purchase_customer on purchase (customer_id);
"""

T = TypeVar("T")


def require(found: T | None, what: str) -> T:
    if not found:
        sys.exit(f"error: {what}")
    return found


class User:
    """One connection, with its cookies."""

    def __init__(self, port: int) -> None:
        self.connection = http.client.HTTPConnection("127.0.0.1", port, timeout=PATIENCE)
        self.cookies: dict[str, str] = {}

    def send(self, url: str, form: dict[str, str] | None = None) -> tuple[int, str]:
        headers = {"Cookie": "; ".join(self.cookies.values()), "Content-Type": "application/x-www-form-urlencoded"}
        self.connection.request("POST" if form else "GET", url, urllib.parse.urlencode(form) if form else None, headers)
        response = self.connection.getresponse()
        for cookie in response.headers.get_all("Set-Cookie", []):
            self.cookies[cookie.split("=")[0]] = cookie.split(";")[0]
        return response.status, response.read().decode()

    def log_in(self) -> None:
        form = {}
        for control in re.findall(r"<(?:input|button)\b[^>]*>", self.send("/login")[1].split("<main")[1]):
            attributes = {name: html.unescape(value) for name, value in re.findall(r'(\w+)="([^"]*)"', control)}
            typed = {"text": "admin", "password": PASSWORD}.get(attributes.get("type", ""))
            if "name" in attributes:
                form[attributes["name"]] = typed or attributes.get("value", "")
        require(self.send("/login", form)[0] == 303, "the login failed")


def build(folder: Path, rows: int, debug: bool) -> Path:
    """Gives the binary of a project that is generated from a new database."""
    with contextlib.closing(sqlite3.connect(folder / "large.db")) as database:
        database.executescript(SCHEMA.format(rows=rows))
    target = Path(os.environ.get("CARGO_TARGET_DIR", WORKSPACE / "target")).resolve()
    environment = {**os.environ, "CARGO_TARGET_DIR": str(target)}

    def run(*command: str | Path, within: Path) -> None:
        subprocess.run(command, cwd=within, env=environment, check=True, stdout=sys.stderr)

    run(CARGO, "build", "--package", "seam-gen", within=WORKSPACE)
    generator, url = target / "debug" / "seam-gen", f"sqlite:{folder / 'large.db'}"
    options = ["--database-url", url, "--admin-password", PASSWORD, "--framework", str(WORKSPACE)]
    run(generator, "new-project", "large", *options, within=folder)
    run(generator, "generate-entities", within=folder / "large")
    run(CARGO, "build", "--profile", "dev" if debug else "release", within=folder / "large")
    return target / ("debug" if debug else "release") / "large"


def measure(user: User, rows: int, runs: int) -> None:
    last = (rows - 1) // PAGE * PAGE
    pages = [
        ("First page", "/CustomerList", f"1 to 25 of {rows:,}"),
        ("Last page", f"/CustomerList?firstResult={last}", f"to {rows:,} of {rows:,}"),
        ("Sorted by a column with an index", "/CustomerList?sort=name&dir=desc", "descending"),
        ("Sorted by a column without one", "/CustomerList?sort=city&dir=asc", ">City 0<"),
        ("Sorted by a parent's label", "/CustomerList?sort=country.name&dir=desc", ">Country 9<"),
        ("Searched", "/CustomerList?name=9E37", ">9e37"),
        ("Filtered to one parent", "/CustomerList?country=7", ">Country 7<"),
        ("View page of a parent", "/Country?countryId=7", "See all customers"),
        ("Edit page of a child", "/PurchaseEdit?purchaseId=1", ">9e3779b1<"),
    ]
    print(f"| Page | Median of {runs} | Slowest |\n|---|---|---|")
    for name, url, expected in pages:
        times = []
        for _ in range(runs + 1):
            began = time.perf_counter()
            status, page = user.send(url)
            times.append((time.perf_counter() - began) * 1000)
            require(status == 200 and expected in page, f"{url} gave {status}, without `{expected}`")
        print(f"| {name} | {statistics.median(times[1:]):.1f} ms | {max(times[1:]):.1f} ms |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=1_000_000, help="from 5,000 to 10,000,000")
    parser.add_argument("--runs", type=int, default=15, help="how often each page is timed, up to 100")
    parser.add_argument("--debug", action="store_true", help="build without optimisation, SQLite included")
    options = parser.parse_args()
    require(5_000 <= options.rows <= 10_000_000 and 1 <= options.runs <= 100, "`--rows` or `--runs` is out of range")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        binary = build(folder, options.rows, options.debug)
        settings = {"SEAM_SERVER_PORT": "0", "SEAM_STAGE": "Production", "SEAM_DATABASE_URL": f"sqlite:{folder / 'large.db'}"}
        with subprocess.Popen([binary], cwd=folder / "large", env=settings, stdout=subprocess.PIPE, text=True) as server:
            try:
                greeting = server.stdout.readline() if server.stdout else ""
                user = User(int(require(re.search(r"http://127\.0\.0\.1:(\d+)", greeting), "the server did not start")[1]))
                user.log_in()
                measure(user, options.rows, options.runs)
            finally:
                server.kill()


if __name__ == "__main__":
    main()
