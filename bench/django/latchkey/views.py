"""Logging in and out, the main page and the directory.

As in the example, the session keeps the last results, so only a search runs the search's queries.
"""

from __future__ import annotations

import secrets
from collections.abc import Iterable

from django.contrib import messages
from django.contrib.auth.hashers import check_password, make_password
from django.core.exceptions import BadRequest, PermissionDenied
from django.core.paginator import Paginator
from django.db.models import Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404

from . import wizard
from .models import Account, Booking, Hotel
from .visit import day, euros, page, see_other

PAGE_SIZE = 10


def home(request: HttpRequest) -> HttpResponse:
    if request.method != "POST":
        return see_other("/main") if "user" in request.session else page(request, "home.html", username="")
    if request.GET.get("_action") == "logout":
        request.session.flush()
        return see_other("/home")
    username, password = (request.POST.get(f"credentials.{name}", "") for name in ("username", "password"))
    account = Account.objects.filter(username=username).first()
    if account is None:
        # An unknown name takes as long as a wrong password.
        make_password(password)
    if account is None or not check_password(password, f"argon2{account.password_hash}"):
        return page(request, "home.html", username=username, message="The username or password is wrong.")
    request.session.flush()
    request.session.update({"user": account.name, "account": account.pk, "secret": secrets.token_urlsafe(18)})
    messages.info(request, f"Welcome, {username}.")
    return see_other("/main")


def main(request: HttpRequest) -> HttpResponse:
    if request.method == "POST":
        if response := act(request):
            return response
    elif "_action" in request.GET:
        return follow(request)
    if "search" not in request.session:
        search(request, "", 1)
    own = Booking.objects.filter(account_id=request.session["account"]).select_related("hotel")
    bookings = [
        {
            "id": str(stay.pk),
            "hotel": stay.hotel.name,
            "arrival": day(stay.checkin_date),
            "departure": day(stay.checkout_date),
            "total": euros(stay.price * (stay.checkout_date - stay.checkin_date).days),
        }
        for stay in own.order_by("checkin_date")
    ]
    return page(request, "main.html", search=request.session["search"], bookings=bookings, tabs=wizard.tabs(request))


def directory(request: HttpRequest) -> HttpResponse:
    if "_action" in request.GET:
        return follow(request)
    return page(request, "directory.html", hotels=listed(Hotel.objects.order_by("name")))


def act(request: HttpRequest) -> HttpResponse | None:
    """Does what a form of the main page asks. A search shows its results in place, so it gives `None`."""
    verb, _, argument = (request.GET.get("_action") or request.POST.get("_token", "")).partition(".")
    text = request.POST.get("hotelSearch.searchString", "")
    if verb == "search" and len(text) <= 100:
        search(request, text, 1)
    elif verb == "page" and argument.isdecimal() and "search" in request.session:
        # The buttons are numbered from 0, and the first page has no "Previous".
        is_back = request.POST.get("_action") == "0" and int(argument) > 1
        search(request, request.session["search"]["text"], int(argument) + (-1 if is_back else 1))
    elif verb == "cancel" and argument.isdecimal():
        stay = get_object_or_404(
            Booking.objects.select_related("hotel"), pk=argument, account=request.session["account"]
        )
        stay.delete()
        messages.info(request, f"Your booking at {stay.hotel.name} is cancelled.")
        return see_other("/main")
    elif verb == "discard":
        wizard.close(request, argument)
        return see_other("/main")
    else:
        raise BadRequest
    return None


def follow(request: HttpRequest) -> HttpResponse:
    """Django checks CSRF tokens only in a POST, so a link that changes something carries the session's secret."""
    secret, verb, argument, *_ = [*request.GET["_action"].split("."), "", ""]
    if not secrets.compare_digest(secret.encode(), request.session["secret"].encode()):
        raise PermissionDenied
    if verb == "select" and argument.isdecimal():
        return see_other(wizard.begin(request, get_object_or_404(Hotel, pk=argument)))
    return see_other(next((tab["url"] for tab in wizard.tabs(request) if tab["id"] == argument), "/main"))


def search(request: HttpRequest, text: str, number: int) -> None:
    wanted = text.strip()
    matches = Q(name__icontains=wanted) | Q(address__icontains=wanted)
    matches |= Q(city__icontains=wanted) | Q(country__icontains=wanted)
    pages = Paginator(Hotel.objects.filter(matches).order_by("name"), PAGE_SIZE)
    shown = pages.get_page(number)
    request.session["search"] = {
        "text": text,
        "page": shown.number,
        "pages": pages.num_pages,
        "found": pages.count,
        "hotels": listed(shown),
    }


def listed(hotels: Iterable[Hotel]) -> list[dict[str, str]]:
    """All as text, which a template prints much more quickly than a number."""
    return [
        {
            "id": str(hotel.pk),
            "name": hotel.name,
            "city": hotel.city,
            "country": hotel.country,
            "price": euros(hotel.price),
        }
        for hotel in hotels
    ]
