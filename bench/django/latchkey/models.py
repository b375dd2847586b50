"""The tables of the booking example, which makes them itself."""

from __future__ import annotations

from datetime import date
from decimal import Decimal
from typing import ClassVar

from django.db import models


class Account(models.Model):
    username: models.CharField[str, str] = models.CharField()
    name: models.CharField[str, str] = models.CharField()
    password_hash: models.CharField[str, str] = models.CharField()
    objects: ClassVar[models.Manager[Account]]

    class Meta:
        managed = False
        db_table = "account"


class Hotel(models.Model):
    name: models.CharField[str, str] = models.CharField()
    address: models.CharField[str, str] = models.CharField()
    city: models.CharField[str, str] = models.CharField()
    country: models.CharField[str, str] = models.CharField()
    price: models.DecimalField[Decimal, Decimal] = models.DecimalField(max_digits=10, decimal_places=2)
    rooms: models.IntegerField[int, int] = models.IntegerField()
    objects: ClassVar[models.Manager[Hotel]]

    class Meta:
        managed = False
        db_table = "hotel"


class Booking(models.Model):
    account: models.ForeignKey[Account, Account] = models.ForeignKey(Account, models.DO_NOTHING)
    hotel: models.ForeignKey[Hotel, Hotel] = models.ForeignKey(Hotel, models.DO_NOTHING)
    checkin_date: models.DateField[date, date] = models.DateField()
    checkout_date: models.DateField[date, date] = models.DateField()
    beds: models.IntegerField[int, int] = models.IntegerField()
    price: models.DecimalField[Decimal, Decimal] = models.DecimalField(max_digits=10, decimal_places=2)
    card_ending: models.CharField[str, str] = models.CharField()
    card_name: models.CharField[str, str] = models.CharField()
    objects: ClassVar[models.Manager[Booking]]

    class Meta:
        managed = False
        db_table = "booking"
