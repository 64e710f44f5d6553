from django.contrib.admin import apps


class DashboardAdminConfig(apps.AdminConfig):
    """Stands in for django.contrib.admin, so that the study pages share its sign-in."""

    default = False
    default_site = "surveyapp.dashboard.site.DashboardSite"
