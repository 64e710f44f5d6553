"""The `healthweights` program."""

import gc
import os
import sys

from estimation.errors import InputError
from estimation.version import __version__

# At Python's own threshold, garbage collection takes a large part of starting up.
YOUNG_OBJECTS = 50_000

HELP = """\
usage: healthweights COMMAND ...

Measure disability weights: run valuation surveys and estimate weights from the answers.

commands:
  serve            Start the website. Add --demo for two example studies and a sign-in.
  study            Create, open, pause, close, simulate, fit, import or export a study.
  estimate         Estimate weights from files of answers. Needs no database.
  map              Turn EQ-5D utilities into weights. Needs no database.
  yld              Turn cases into years lived with disability. Needs no database.
  plan             Simulate how many respondents a study needs. Needs no database.
  token            Make a key for the API.
  createsuperuser  Make an account that can sign in and manage everything.
  changepassword   Set an account's password.
  backup           Copy a laptop's data to a new folder, even while the website runs.
  move             Copy a laptop's data into an empty PostgreSQL database.
  migrate          Create or update the database's tables.

`healthweights COMMAND --help` explains a command, and `healthweights --version` gives the version.
Django's other commands work too: `healthweights help --commands` lists them.
"""

FILE_COMMANDS = {"estimate", "map", "yld"}
# Every command of ours uses the tables too; these are Django's that do.
TABLE_COMMANDS = {"changepassword", "clearsessions", "createsuperuser", "dumpdata", "loaddata"}
# These decide for themselves whether to migrate. A backup must not.
SELF_PREPARING = {"backup", "move", "serve"}


def main() -> None:
    gc.set_threshold(YOUNG_OBJECTS)
    try:
        sys.exit(_run(sys.argv[1:]))
    except InputError as error:
        sys.exit(f"Error: {error}")
    except KeyboardInterrupt:
        sys.exit(130)
    except BrokenPipeError:
        # The reader (`| head`) has gone. Python flushes again on exit, so give it somewhere to.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(141)


def _run(arguments: list[str]) -> int | None:
    match arguments:
        case [] | ["-h" | "--help" | "help"]:
            print(HELP, end="")
        case ["--version" | "version"]:
            print(f"healthweights {__version__}")
        case ["help", command] if not command.startswith("-"):
            return _run([command, "--help"])
        case [command, *_] if command in FILE_COMMANDS:
            # Analysis of files needs no database, so it never pays for starting Django.
            from estimation.cli import main as analyse

            return analyse(arguments)
        case ["plan", *_]:
            from estimation.cli import run_command
            from surveyapp import plan_command

            return run_command(plan_command.parse, plan_command.run, arguments)
        case [command, *options]:
            _run_django(command, options)
    return None


def _run_django(command: str, options: list[str]) -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "surveyapp.settings")
    import django
    from django.core.management import execute_from_command_line, get_commands

    django.setup()
    from surveyapp.hosting import database

    ours = get_commands().get(command, "").startswith("surveyapp.")
    uses_tables = command in TABLE_COMMANDS or (ours and command not in SELF_PREPARING)
    with database.failures_explained():
        if uses_tables and not {"-h", "--help"} & set(options):
            database.require_tables()
        execute_from_command_line(["healthweights", command, *options])
