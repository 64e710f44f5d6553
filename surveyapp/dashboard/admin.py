from django.contrib import admin
from knox.admin import AuthTokenAdmin  # noqa: F401 - registers the model that is removed below
from knox.models import AuthToken

# Knox's raw form would make tokens without a name or an expiry.
admin.site.unregister(AuthToken)
