import logging
import re

RESPONDENT_PATH = re.compile(r"(/s/[^/\s]+/)\S+")


class TokenHidingFormatter(logging.Formatter):
    """A respondent's address is their only credential, so no log may hold it."""

    def format(self, record: logging.LogRecord) -> str:
        return RESPONDENT_PATH.sub(r"\1[hidden]", super().format(record))
