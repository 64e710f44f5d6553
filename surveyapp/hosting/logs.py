import logging
import re

# What follows each pattern's group is hidden.
SECRETS = [
    re.compile(pattern)
    for pattern in (
        r"(/s/[^/\s?]+/|/admin/set-up/)\S+",  # respondents' addresses and the set-up link
        r"(\?)[^\s=]+=\S*",  # a query, which may hold a panel ID
        r"()[0-9a-fA-F]{32,}",  # a token or an API key, wherever it stands
        r"((?:password\d?|sessionid)=)\S+",
        r"(://[^/\s:]*:)\S+(?=@)",  # the password in a service's address
        r"((?:DETAIL|CONTEXT|LINE \d+): ).*",  # PostgreSQL quotes the row or the statement
        r"(invalid input syntax for type [\w ]+: ).*",
    )
]


class TokenHidingFormatter(logging.Formatter):
    """A respondent's address is their only credential, so no log may hold it, or any other."""

    def format(self, record: logging.LogRecord) -> str:
        text = super().format(record)
        for secret in SECRETS:
            text = secret.sub(r"\1[hidden]", text)
        return text
