"""The example's addresses, less `/register` and `/password`, which no workload opens."""

from django.urls import path, re_path

from . import views
from .visit import logged_in
from .wizard import BookingWizard

urlpatterns = [
    re_path(r"^(?P<step>hotel|book|confirm)$", logged_in(BookingWizard.as_view(url_name="step")), name="step"),
    path("main", logged_in(views.main)),
    path("directory", logged_in(views.directory)),
    path("home", views.home),
]
