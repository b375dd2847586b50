"""Production settings, with only the middleware that the pages need."""

import secrets
from pathlib import Path

DEBUG = False
ALLOWED_HOSTS = ["127.0.0.1"]
# The workers are forked after this is read, so they share it.
SECRET_KEY = secrets.token_urlsafe(48)
ROOT_URLCONF = "latchkey.urls"
INSTALLED_APPS = ["django.contrib.sessions", "latchkey"]
USE_I18N = False
TIME_ZONE = "UTC"

MIDDLEWARE = [
    "latchkey.visit.headers",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
]

DATABASES = {
    "default": {
        "ENGINE": "django.db.backends.sqlite3",
        "NAME": Path("data/app.db").resolve(),
        "CONN_MAX_AGE": None,
        "OPTIONS": {
            # Django turns foreign keys on by itself.
            "init_command": "PRAGMA journal_mode=WAL; PRAGMA synchronous=NORMAL",
            "transaction_mode": "IMMEDIATE",
            "timeout": 10,
        },
    }
}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "OPTIONS": {
            "loaders": [("django.template.loaders.cached.Loader", ["django.template.loaders.app_directories.Loader"])]
        },
    }
]

# `cached_db` would need a cache server, since the workers are separate processes.
SESSION_ENGINE = "django.contrib.sessions.backends.db"
SESSION_COOKIE_AGE = 30 * 60
MESSAGE_STORAGE = "django.contrib.messages.storage.cookie.CookieStorage"
PASSWORD_HASHERS = ["django.contrib.auth.hashers.Argon2PasswordHasher"]

LOGGING = {
    "version": 1,
    "handlers": {"stderr": {"class": "logging.StreamHandler"}},
    "root": {"handlers": ["stderr"], "level": "WARNING"},
}
