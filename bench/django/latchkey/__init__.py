"""The booking example on Django and django-formtools, with the same HTML, SQL and SQLite settings."""
