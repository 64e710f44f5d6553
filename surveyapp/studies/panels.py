"""Panel providers: the ID that they send, and the address at which they take people back."""

import base64
import hashlib
import hmac
import re
from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self
from urllib.parse import quote

from pydantic import Field, StringConstraints, model_validator

from surveyapp.studies.protocol import Part

Outcome = Literal["completed", "screened_out", "quota_full", "no_consent", "poor_quality"]
Parameter = Annotated[str, StringConstraints(pattern=r"^[A-Za-z0-9_.-]{1,40}$")]

MAX_VALUE = 200
OUR_PARAMETERS = ("lang", "step")
_PLACEHOLDER = re.compile(r"\{([^{}]*)\}")
# Placeholders come after the host, so that nothing in a link can choose where people are sent.
_EXIT = re.compile(r"https?://[A-Za-z0-9.:\[\]-]+([/?][!-~]{0,2000})?")
_FALLBACKS = {"no_consent": "screened_out", "poor_quality": "screened_out"}

_DYNATA = "https://api.dynata.com/respondent/exit?rst=%d&psid={psid}"
_CINT = "https://samplicio.us/s/ClientCallBack.aspx?RIS=%d&RID={RID}&hash={hash}"
_PROLIFIC = "https://app.prolific.com/submissions/complete?cc=CODE"
PRESETS: dict[str, dict[str, Any]] = {
    "prolific": {
        "id_parameter": "PROLIFIC_PID",
        "passed_through": ["STUDY_ID", "SESSION_ID"],
        "exits": dict.fromkeys(
            ("completed", "screened_out", "quota_full", "no_consent", "poor_quality"), _PROLIFIC
        ),
    },
    "dynata": {
        "id_parameter": "psid",
        "passed_through": ["pid", "k2"],
        "exits": {
            "completed": _DYNATA % 1 + "&med={med}",
            "screened_out": _DYNATA % 2,
            "quota_full": _DYNATA % 3,
        },
    },
    "cint": {
        "id_parameter": "RID",
        "exits": {
            "completed": _CINT % 10,
            "screened_out": _CINT % 20,
            "poor_quality": _CINT % 30,
            "quota_full": _CINT % 40,
        },
    },
}


class Panel(Part):
    """An exit may hold {NAME} for a parameter, {med} for Dynata's check and {hash} for Cint's."""

    provider: Literal["prolific", "dynata", "cint", "other"] = "other"
    id_parameter: Parameter
    passed_through: list[Parameter] = Field(default=[], max_length=20)
    exits: dict[Outcome, str]
    key: str = Field(default="", max_length=MAX_VALUE, pattern=r"^[ -~]*$", repr=False)

    @model_validator(mode="after")
    def _exits_can_be_built(self) -> Self:
        if taken := set(self.parameters).intersection((*OUR_PARAMETERS, "med", "hash")):
            raise ValueError(f"the parameter name {taken.pop()} is reserved")
        if "completed" not in self.exits:
            raise ValueError("the panel needs an exit address for people who complete")
        for outcome, template in self.exits.items():
            if not _EXIT.fullmatch(template):
                raise ValueError(f"the exit for {outcome} is not a web address without spaces")
            if re.search(r"=CODE(&|$)", template):
                raise ValueError(f"replace CODE in the exit for {outcome} with the panel's code")
            for name in _PLACEHOLDER.findall(template):
                if name not in (*self.parameters, "med", "hash"):
                    raise ValueError(
                        f"the exit for {outcome} has {{{name}}}, which is no parameter"
                    )
            if "{hash}" in template and not (self.key and re.search(r"&\w+=\{hash\}$", template)):
                raise ValueError("{hash} needs the panel's key, and must end the address")
        if self._needs_med and not (self.key.isdigit() and {"pid", "k2"} <= set(self.parameters)):
            raise ValueError("{med} needs a key of digits, and pid and k2 passed through")
        return self

    @property
    def parameters(self) -> list[str]:
        return [self.id_parameter, *self.passed_through]

    @property
    def _needs_med(self) -> bool:
        return any("{med}" in template for template in self.exits.values())

    def read_link(self, query: Mapping[str, Any]) -> dict[str, str] | None:
        """The panel's parameters, or None if the person could not be handed back with them."""
        given = {name.lower(): str(query[name]).strip() for name in query}
        values = {name: given.get(name.lower(), "") for name in self.parameters}
        if not all(len(value) <= MAX_VALUE and value.isprintable() for value in values.values()):
            return None
        # A placeholder that the panel never filled in would make everyone the same person.
        if not re.fullmatch(r"[^\[\]{}<>]+", values[self.id_parameter]):
            return None
        if self._needs_med and not all(re.fullmatch(r"[0-9]+", values[n]) for n in ("pid", "k2")):
            return None
        return values

    def exit_address(self, outcome: str, values: Mapping[str, str]) -> str | None:
        exits: Mapping[Any, str] = self.exits
        template = exits.get(outcome) or exits.get(_FALLBACKS.get(outcome))
        if template is None:
            return None
        filled = {name: quote(value, safe="*") for name, value in values.items()}
        if (
            "{med}" in template
            and values.get("pid", "").isdigit()
            and values.get("k2", "").isdigit()
        ):
            filled["med"] = str(int(self.key) * int(values["pid"]) - int(values["k2"]))
        address = _PLACEHOLDER.sub(lambda match: filled.get(match[1], ""), template)
        if template.endswith("{hash}"):
            signed = address[: address.rindex("&") + 1]
            digest = hmac.digest(self.key.encode(), signed.encode(), hashlib.sha1)
            address += base64.urlsafe_b64encode(digest).decode().rstrip("=")
        return address
