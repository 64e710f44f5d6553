"""The commands that docs/backups.md gives."""

import re

from tests.support.services import CHECKOUT


def documented(heading):
    """The first block of shell under the heading."""
    section = (CHECKOUT / "docs/backups.md").read_text().split(f"\n## {heading}\n")[1]
    return re.search(r"```sh\n(.*?)\n```", section, re.DOTALL)[1]
