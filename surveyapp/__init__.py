"""The Django project: studies, fieldwork, results, the dashboard and the API."""
