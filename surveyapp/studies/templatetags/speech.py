"""Every word that a respondent reads goes through {% say %}."""

import re
from functools import lru_cache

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
    html = _marked_up(languages.current_speech().translate(source))
    if values:
        escaped = {name: conditional_escape(str(value)) for name, value in values.items()}
        html = languages.PLACEHOLDER.sub(lambda m: escaped.get(m[1], m[0]), html)
    return SafeString(html)


@register.filter
def paragraphs(text: str) -> SafeString:
    return mark_safe(linebreaks(_marked_up(text)))


@lru_cache(maxsize=2048)
def _marked_up(text: str) -> str:
    return _BOLD.sub(r"<strong>\1</strong>", escape(text))
