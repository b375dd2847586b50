"""A plain client for the scripts that need few requests. Timed load comes from `seam-bench load`."""

from __future__ import annotations

import html
import http.client
import time
import urllib.parse

from common import require, search
from server import Server

PATIENCE = 60  # Seconds, for one response.
LONGEST_RUN = 25 * 60  # Seconds. Below the example's conversation timeout, so that none expires.

Pairs = dict[str, str]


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
