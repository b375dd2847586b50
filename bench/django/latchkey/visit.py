"""What every page shares: the login guard, the response headers, the layout's variables and the formats.

The user is kept in the session, as in the example. `django.contrib.auth` would add a query to every request.
"""

from __future__ import annotations

from collections.abc import Callable
from datetime import date
from decimal import Decimal
from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.shortcuts import render

View = Callable[..., HttpResponse]

HEADERS = {
    "Content-Language": "en",
    "Cache-Control": "no-cache, private",
    "Content-Security-Policy": "default-src 'self'; style-src-attr 'unsafe-inline'; img-src 'self' data: blob: https:; "
    "font-src 'self' data:; object-src 'none'; base-uri 'self'",
    "Referrer-Policy": "strict-origin-when-cross-origin",
    "X-Content-Type-Options": "nosniff",
    "X-Frame-Options": "SAMEORIGIN",
}


def headers(respond: View) -> View:
    """One middleware for what would otherwise take four."""

    def middleware(request: HttpRequest) -> HttpResponse:
        response = respond(request)
        for name, value in HEADERS.items():
            response[name] = value
        response["Content-Length"] = len(response.content)
        return response

    return middleware


def logged_in(view: View) -> View:
    def guarded(request: HttpRequest, **parts: str) -> HttpResponse:
        return view(request, **parts) if "user" in request.session else see_other("/home")

    return guarded


def see_other(url: str) -> HttpResponse:
    return HttpResponseRedirect(url, status=303)


def page(request: HttpRequest, template: str, **variables: Any) -> HttpResponse:
    layout = {
        "user": request.session.get("user"),
        "secret": request.session.get("secret"),
        "here": request.get_full_path(),
        "message": " ".join(map(str, messages.get_messages(request))),
    }
    return render(request, template, layout | variables)


def euros(amount: Decimal) -> str:
    return f"€{amount:,.2f}"


def day(when: date) -> str:
    return f"{when:%b} {when.day}, {when.year}"
