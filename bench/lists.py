#!/usr/bin/env python3
"""Times the generated pages of a table with a million rows.

It generates a project from a SQLite database in a temporary folder, builds it for release, and asks for each page
over loopback as a logged-in user. The exit status is 1 if a page is wrong.
"""

from __future__ import annotations

import argparse
import contextlib
import html
import os
import re
import sqlite3
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from client import Client
from common import CARGO, TARGET, WORKSPACE, require
from server import SEAM_SETTINGS, Server

PASSWORD = "a million rows"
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


def log_in(client: Client) -> None:
    form = {}
    for control in re.findall(r"<(?:input|button)\b[^>]*>", client.send("/login").split("<main")[1]):
        attributes = {name: html.unescape(value) for name, value in re.findall(r'(\w+)="([^"]*)"', control)}
        typed = {"text": "admin", "password": PASSWORD}.get(attributes.get("type", ""))
        if "name" in attributes:
            form[attributes["name"]] = typed or attributes.get("value", "")
    require(client.send("/login", form).startswith("/"), "the login failed")


def build(folder: Path, rows: int, debug: bool) -> Path:
    """Gives the binary of a project that is generated from a new database."""
    with contextlib.closing(sqlite3.connect(folder / "large.db")) as database:
        database.executescript(SCHEMA.format(rows=rows))
    environment = {**os.environ, "CARGO_TARGET_DIR": str(TARGET)}

    def run(*command: str | Path, within: Path) -> None:
        subprocess.run(command, cwd=within, env=environment, check=True, stdout=sys.stderr)

    run(CARGO, "build", "--package", "seam-gen", within=WORKSPACE)
    generator, url = TARGET / "debug" / "seam-gen", f"sqlite:{folder / 'large.db'}"
    options = ["--database-url", url, "--admin-password", PASSWORD, "--framework", str(WORKSPACE)]
    run(generator, "new-project", "large", *options, within=folder)
    run(generator, "generate-entities", within=folder / "large")
    run(CARGO, "build", "--profile", "dev" if debug else "release", within=folder / "large")
    return TARGET / ("debug" if debug else "release") / "large"


def measure(client: Client, rows: int, runs: int) -> None:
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
            page = client.send(url)
            times.append((time.perf_counter() - began) * 1000)
            require(expected in page, f"{url} lacks `{expected}`")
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
        settings = SEAM_SETTINGS | {"SEAM_DATABASE_URL": f"sqlite:{folder / 'large.db'}"}
        with Server.start([binary], folder / "large", settings) as server, Client(server) as client:
            log_in(client)
            measure(client, options.rows, options.runs)


if __name__ == "__main__":
    main()
