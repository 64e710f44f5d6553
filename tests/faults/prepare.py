"""Fills an empty database for the fault tests, in one process, and prints a key for the API."""

import django
from django.core.management import call_command

if __name__ == "__main__":
    django.setup()
    from django.contrib.auth.models import User

    from tests.support.studies import make_study, one_version

    call_command("migrate", verbosity=0)
    User.objects.create_superuser("analyst", password="for these tests alone")
    pairs = one_version({"type": "pair", "count": 8})
    analysis = {"methods": ["loess"], "reference": "gbd2013"}
    for slug in ("web", "database", "redis", "fitted"):
        make_study(slug, versions=pairs, analysis=analysis)
    call_command("study", "simulate", "fitted", "--respondents", "200")
    call_command("token", "create", "analyst")
