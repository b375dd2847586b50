"""Runs the application as gunicorn's documentation advises for one core: twice the cores and one more in workers."""

import gc
from pathlib import Path
from typing import Any

wsgi_app = "django.core.wsgi:get_wsgi_application()"
bind = "127.0.0.1:0"
workers = 3
worker_tmp_dir = "/dev/shm"
preload_app = True
loglevel = "warning"


def when_ready(server: Any) -> None:
    """Makes the sessions' table, loads what the workers share, and announces the port as the framework does."""
    from django.core.management import call_command
    from django.db import connections
    from django.template.loader import get_template
    from django.urls import resolve

    call_command("migrate", verbosity=0)
    resolve("/main")
    for template in (Path(__file__).parent / "latchkey/templates").iterdir():
        get_template(template.name)
    # A connection must not be inherited by the workers.
    connections.close_all()
    gc.freeze()
    print(f"Serving at {server.LISTENERS[0]}/", flush=True)
