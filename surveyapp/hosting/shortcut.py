"""Respondents have no cookie, account or messages, so their pages skip the middleware for those."""

from django.http import HttpRequest, HttpResponse
from django.urls import Resolver404, resolve

from surveyapp.hosting.middleware import View
from surveyapp.hosting.sizes import limit_size


def survey_shortcut(get_response: View) -> View:
    @limit_size
    def survey(request: HttpRequest) -> HttpResponse:
        try:
            match = request.resolver_match = resolve(request.path_info)
        except Resolver404:
            return get_response(request)
        response: HttpResponse = match.func(request, **match.kwargs)
        return response

    def middleware(request: HttpRequest) -> HttpResponse:
        return (survey if request.path_info.startswith("/s/") else get_response)(request)

    return middleware
