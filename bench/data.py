"""The rows that every contender starts from, and the check of those that it wrote."""

from __future__ import annotations

import contextlib
import sqlite3
from collections.abc import Iterable
from pathlib import Path

from common import require

# What the example puts into a new database.
HOTELS = 32
# The password that the load logs in with, at Argon2's lowest cost. That shortens the peers' logins, which are not
# timed. The framework spends a full hash on every login whatever is stored.
PASSWORD_HASH = "$argon2id$v=19$m=8,t=1,p=1$c1pDv8adrKRNA309snaBAA$58on3bwT3LCIukPdeSMbGaPA2edthp8lOw+Ar8erHFg"

BOOKINGS = """
select booking.id, username, hotel.name, checkin_date, checkout_date, card_name, card_ending, beds,
    case when booking.price = hotel.price then 'list price' else 'other price' end
from booking join account on account.id = account_id join hotel on hotel.id = hotel_id
"""


def additions(accounts: int, hotels: int) -> str:
    """SQL for SQLite or PostgreSQL, which adds accounts, and hotels until there are that many."""
    return f"""
    with recursive n(i) as (select 0 union all select i + 1 from n where i + 1 < {accounts})
        insert into account (username, name, password_hash)
        select 'guest' || i, 'Guest ' || i, '{PASSWORD_HASH}' from n;
    with recursive n(i) as (select {HOTELS} union all select i + 1 from n where i + 1 < {hotels})
        insert into hotel (name, address, city, country, price, rooms)
        select name || ' ' || i, address, city, country, 60 + i * 37 % 400, rooms
        from n join hotel on id = 1 + i % {HOTELS} where i < {hotels};
    """


def copy(seeded: Path, file: Path, accounts: int, hotels: int) -> None:
    file.parent.mkdir(parents=True)
    with contextlib.closing(sqlite3.connect(seeded)) as source, contextlib.closing(sqlite3.connect(file)) as database:
        source.backup(database)
        database.executescript(additions(accounts, hotels))


def query(file: Path, sql: str) -> list[str]:
    """Each row as its values between bars, which is how psql prints it."""
    with contextlib.closing(sqlite3.connect(file)) as database:
        return ["|".join(map(str, row)) for row in database.execute(sql)]


def check_bookings(rows: Iterable[str], confirmations: Iterable[dict[str, object]]) -> None:
    """The rows of BOOKINGS must be those that the guests were told of."""
    stored = sorted(rows)
    row = "{number}|{username}|{hotel}|{checkin}|{checkout}|{card_name}|9876|1|list price"
    told = sorted(row.format_map(each) for each in confirmations)
    odd = sorted(set(stored) ^ set(told))[:5]
    require(stored == told, f"{len(stored)} bookings are stored and {len(told)} were confirmed; these differ: {odd}")
