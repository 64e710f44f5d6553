"""The content security policy: one of three fixed texts, so that no request has to build it."""

from django.http import HttpRequest, HttpResponse

from surveyapp.hosting.middleware import View

_OWN_FILES = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; "
    "connect-src 'self'; base-uri 'none'"
)
# Panels frame the survey, and browsers would apply form-action to the redirect back to a panel.
SURVEY = _OWN_FILES
SITE = f"{_OWN_FILES}; form-action 'self'; frame-ancestors 'none'"
# Charts carry their styles inline, and may run nothing.
DRAWING = (
    "default-src 'none'; style-src 'unsafe-inline'; img-src data:; base-uri 'none'; "
    "form-action 'none'; frame-ancestors 'none'"
)


def content_security_policy(get_response: View) -> View:
    def middleware(request: HttpRequest) -> HttpResponse:
        response = get_response(request)
        if response.status_code == 304:
            return response  # It has no content type to go by, and the stored policy stands.
        if request.path_info.startswith("/s/"):
            policy = SURVEY
        elif response.get("Content-Type", "").startswith("image/svg+xml"):
            policy = DRAWING
        else:
            policy = SITE
        response["Content-Security-Policy"] = policy
        return response

    return middleware
