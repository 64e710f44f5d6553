import tomllib

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from tests.support.services import CHECKOUT


def test_every_dependency_is_pinned_to_a_version_that_the_project_accepts():
    project = tomllib.loads((CHECKOUT / "pyproject.toml").read_text())["project"]
    lines = (CHECKOUT / "requirements.txt").read_text().splitlines()
    pins = dict(line.split(" ;")[0].split("==") for line in lines if not line.startswith("#"))
    for wanted in map(
        Requirement, project["dependencies"] + project["optional-dependencies"]["dev"]
    ):
        assert pins[canonicalize_name(wanted.name)] in wanted.specifier
