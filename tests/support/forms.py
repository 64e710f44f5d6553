"""The forms of a rendered page, filled in as a person might."""

from dataclasses import dataclass, field
from html.parser import HTMLParser
from urllib.parse import urljoin

PASSWORD = "a long pass phrase"
BY_TYPE = {"number": "2", "email": "a@example.org", "url": "https://panel.invalid/{id}"}


@dataclass
class Form:
    method: str
    action: str
    values: dict = field(default_factory=dict)
    unsent: set = field(default_factory=set)  # boxes not ticked, and buttons not pressed


class _Forms(HTMLParser):
    def __init__(self, html, address):
        super().__init__()
        self.address, self.forms, self.open = address, [], {}
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        given = {name: value or "" for name, value in attributes}
        name, kind = given.get("name"), given.get("type", "")
        if tag == "form":
            action = urljoin(self.address, given.get("action", "")).split("#")[0]
            self.forms.append(Form(given.get("method", "get").upper(), action))
        if not self.forms or name == "csrfmiddlewaretoken" or kind == "file":
            return
        form = self.forms[-1]
        if tag == "option" and self.open.get("name"):
            name = self.open["name"]
            if "selected" in given or ("required" in self.open and not form.values.get(name)):
                form.values[name] = given.get("value", "")
            form.values.setdefault(name, given.get("value", ""))
        elif tag == "select":
            self.open = given
        elif name and tag in ("input", "textarea", "button"):
            if tag == "button" or kind in ("checkbox", "radio", "submit"):
                if "checked" in given or (kind != "checkbox" and name not in form.values):
                    form.values[name] = given.get("value", "on")
                form.unsent.add(name)
            else:
                example = PASSWORD if kind == "password" else BY_TYPE.get(kind, "word")
                needed = example if "required" in given else ""
                form.values[name] = given.get("value") or needed


def forms_in(html, address):
    return _Forms(html, address).forms
