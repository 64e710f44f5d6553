"""Every word that a respondent reads goes through {% say %}."""

import re

from django import template
from django.utils.html import conditional_escape, escape, linebreaks
from django.utils.safestring import SafeString, mark_safe

from surveyapp.studies import languages

register = template.Library()
register.simple_tag(languages.current_speech)

_BOLD = re.compile(r"\*\*(.+?)\*\*")


@register.simple_tag
def say(source: str, **values: object) -> SafeString:
    """Unlike {% translate %}, this escapes: coordinators supply translations too."""
    escaped = {name: conditional_escape(str(value)) for name, value in values.items()}
    html = _marked_up(languages.current_speech().translate(source))
    return mark_safe(languages.PLACEHOLDER.sub(lambda m: escaped.get(m[1], m[0]), html))


@register.filter
def paragraphs(text: str) -> SafeString:
    return mark_safe(linebreaks(_marked_up(text)))


def _marked_up(text: str) -> str:
    return _BOLD.sub(r"<strong>\1</strong>", escape(text))
