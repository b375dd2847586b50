"""The three steps of a booking, as a session wizard with one storage for each browser tab."""

from __future__ import annotations

import secrets
from datetime import date, timedelta
from decimal import Decimal
from typing import Any

from django import forms
from django.contrib import messages
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from formtools.wizard.storage.session import SessionStorage  # type: ignore[import-not-found]
from formtools.wizard.views import NamedUrlSessionWizardView  # type: ignore[import-not-found]

from .models import Booking, Hotel
from .visit import day, euros, page, see_other

# formtools puts this before a wizard's prefix, which here is the tab's id.
KEY = "wizard_"
MOST_TABS = 64
DESCRIPTIONS = {"hotel": "Looking at", "book": "Choosing dates for", "confirm": "Reviewing"}


class Details(forms.Form):
    checkin = forms.DateField()
    checkout = forms.DateField()
    beds = forms.IntegerField(min_value=1, max_value=3)
    card = forms.RegexField(r"\A[0-9]{16}\Z", error_messages={"invalid": "A card number has 16 digits."})
    name = forms.CharField(max_length=100)

    def clean(self) -> None:
        checkin, checkout = self.cleaned_data.get("checkin"), self.cleaned_data.get("checkout")
        if checkin and checkin < date.today():
            self.add_error("checkin", "Check in must not be in the past.")
        elif checkin and checkout and not 1 <= (checkout - checkin).days <= 365:
            self.add_error("checkout", "A stay must have from 1 to 365 nights.")


class BookingWizard(NamedUrlSessionWizardView):  # type: ignore[misc]
    form_list = [("hotel", forms.Form), ("book", Details), ("confirm", forms.Form)]
    is_finished = False

    def dispatch(self, request: HttpRequest, step: str) -> HttpResponse:
        tab = request.GET.get("cid", "")
        stored = request.session.get(KEY + tab)
        # "Cancel" is the second button of each step.
        if stored is None or request.POST.get("_action") == "1":
            close(request, tab)
            return see_other("/main")
        is_reload = request.method == "GET" and stored["step"] == step
        response: HttpResponse = super().dispatch(request, step=step)
        if self.is_finished:
            close(request, tab)
        elif is_reload:
            # formtools marks the session as changed whenever it reads it, which would make this a write.
            request.session.modified = False
        return response

    def get_prefix(self, request: HttpRequest, **_: str) -> str:
        return request.GET["cid"]

    def get_step_url(self, step: str) -> str:
        return f"/{step}?cid={self.prefix}"

    def get_form_initial(self, step: str) -> dict[str, str]:
        return {"checkin": str(date.today()), "checkout": str(date.today() + timedelta(1)), "beds": "1"}

    def render(self, form: forms.Form, **_: str) -> HttpResponse:
        """The templates write their own controls, which is quicker than Django's widgets."""
        step, hotel = self.steps.current, self.storage.extra_data
        shown: dict[str, Any] = {"hotel": hotel, "cid": self.prefix}
        if step == "hotel":
            shown["price"] = euros(Decimal(hotel["price"]))
        elif step == "book":
            shown["form"] = {field.name: field.value() or "" for field in form}
            shown["form"] |= {f"{name}_error": errors[0] for name, errors in form.errors.items()}
        elif stay := self.get_cleaned_data_for_step("book"):
            nights = (stay["checkout"] - stay["checkin"]).days
            shown |= {"arrival": day(stay["checkin"]), "departure": day(stay["checkout"]), "nights": nights}
            shown |= {"beds": stay["beds"], "name": stay["name"], "ending": stay["card"][12:]}
            shown["total"] = euros(Decimal(hotel["price"]) * nights)
        else:
            return see_other(self.get_step_url("book"))
        return page(self.request, f"{step}.html", **shown)

    def render_done(self, form: forms.Form, **_: str) -> HttpResponse:
        """Books within the POST. The inherited way would redirect once more, and forget a stay that is sold out."""
        stay, chosen = self.get_cleaned_data_for_step("book"), self.storage.extra_data
        if not stay:
            return see_other(self.get_step_url("book"))
        with transaction.atomic():
            hotel = Hotel.objects.get(pk=chosen["id"])
            if rooms_taken(hotel, stay["checkin"], stay["checkout"]) >= hotel.rooms:
                messages.error(self.request, f"{hotel.name} is full on those dates. Please choose others.")
                return see_other(self.get_step_url("book"))
            booking = Booking.objects.create(
                account_id=self.request.session["account"],
                hotel=hotel,
                checkin_date=stay["checkin"],
                checkout_date=stay["checkout"],
                beds=stay["beds"],
                price=Decimal(chosen["price"]),
                card_ending=stay["card"][12:],
                card_name=stay["name"],
            )
        self.is_finished = True
        messages.info(self.request, f"Thank you. Your confirmation number for {hotel.name} is {booking.pk}.")
        return see_other("/main")


def rooms_taken(hotel: Hotel, checkin: date, checkout: date) -> int:
    """How many rooms are booked already, on the fullest night of this stay."""
    others = list(Booking.objects.filter(hotel=hotel, checkin_date__lt=checkout, checkout_date__gt=checkin))
    nights = (checkin + timedelta(days) for days in range((checkout - checkin).days))
    return max(sum(other.checkin_date <= night < other.checkout_date for other in others) for night in nights)


def begin(request: HttpRequest, hotel: Hotel) -> str:
    """Gives the address of the first step. The oldest tab makes room for the new one."""
    for old in tabs(request)[MOST_TABS - 1 :]:
        close(request, old["id"])
    tab = secrets.token_urlsafe(9)
    storage = SessionStorage(tab, request)
    storage.current_step = "hotel"
    names = ["id", "name", "address", "city", "country", "price", "rooms"]
    storage.extra_data = {name: str(getattr(hotel, name)) for name in names}
    return f"/hotel?cid={tab}"


def tabs(request: HttpRequest) -> list[dict[str, str]]:
    """The newest comes first."""
    stored = [(key.removeprefix(KEY), value) for key, value in request.session.items() if key.startswith(KEY)]
    return [
        {
            "id": tab,
            "url": f"/{value['step']}?cid={tab}",
            "description": f"{DESCRIPTIONS[value['step']]} {value['extra_data']['name']}",
        }
        for tab, value in reversed(stored)
    ]


def close(request: HttpRequest, tab: str) -> None:
    request.session.pop(KEY + tab, None)
