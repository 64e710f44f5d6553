"""The commands that need no database: `estimate`, from answer files to weights, `map` and `yld`."""

import argparse
import io
import os
import sys
from collections.abc import Callable, Sequence
from pathlib import Path

from estimation import map_command, yld_command
from estimation.answers.files import read_answers
from estimation.eq5d.mapping import CAVEAT
from estimation.eq5d.value_sets import DEFAULT_VALUE_SET, VALUE_SETS, load_value_set
from estimation.errors import InputError
from estimation.folder import check_folder, write_folder
from estimation.methods import METHODS
from estimation.output import FORMATS
from estimation.progress import shown_progress
from estimation.published import load_reference
from estimation.settings import BOOTSTRAP, DEFAULT_DRAWS, DEFAULT_SEED, INTERVALS, Settings
from estimation.several import estimate_each, settings_for_each
from estimation.text import printable

FAILED = 1
INTERRUPTED = 130
PIPE_CLOSED = 141  # what a shell reports for a program ended by SIGPIPE


def main(argv: Sequence[str]) -> int:
    """Run the command that `argv` starts with, and return the exit status."""
    others = {"map": (map_command.parse, _map), "yld": (yld_command.parse, _yld)}
    parse, run = others.get(argv[0] if argv else "") or (_parser().parse_args, _estimate)
    return run_command(parse, run, argv)


def run_command(
    parse: Callable[[Sequence[str]], argparse.Namespace],
    run: Callable[[argparse.Namespace], None],
    argv: Sequence[str],
) -> int:
    """Whatever goes wrong becomes a message and an exit status, never a traceback."""
    try:
        options = parse(argv)
    except SystemExit as stop:  # argparse has printed its help or its complaint
        return int(stop.code or 0)
    try:
        run(options)
    except BrokenPipeError:
        return PIPE_CLOSED
    except KeyboardInterrupt:
        return INTERRUPTED
    except (InputError, OSError) as error:
        tell(f"Error: {error}")
        return FAILED
    except MemoryError:
        tell("Error: this machine ran out of memory. Try fewer states or fewer --draws.")
        return FAILED
    except Exception as error:
        tell(f"Error: healthweights itself is at fault, so please report this: {error!r}")
        return FAILED
    return 0


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="healthweights")
    add = (
        parser.add_subparsers(required=True)
        .add_parser(
            "estimate",
            description="Estimate disability weights from answer files.",
            allow_abbrev=False,
        )
        .add_argument
    )
    add("files", nargs="+", type=Path, metavar="FILE", help="answers, and perhaps a states file")
    add(
        "--method",
        required=True,
        action="append",
        help="one, or several to compare, of which the first is the main one. "
        + "; ".join(f"{name}: {method.title.lower()}" for name, method in METHODS.items()),
    )
    add(
        "--reference",
        metavar="NAME_OR_FILE",
        help="weights to anchor on and compare with "
        "(default: the states file's reference_weight, else gbd2013)",
    )
    add(
        "--draws",
        type=int,
        default=DEFAULT_DRAWS,
        metavar="N",
        help="bootstrap replicates; 0 skips the intervals (default: %(default)s)",
    )
    add("--seed", type=int, default=DEFAULT_SEED, metavar="N", help="(default: %(default)s)")
    add(
        "--intervals",
        choices=INTERVALS,
        default=BOOTSTRAP,
        help="monte-carlo is the European paper's way, for method loess (default: %(default)s)",
    )
    add(
        "--by",
        metavar="COLUMN",
        help="also fit and compare groups: a respondent attribute, framing, file or survey",
    )
    add(
        "--value-set",
        metavar="NAME_OR_FILE",
        help=f"turns EQ-5D levels into utilities: {', '.join(VALUE_SETS)} or your own "
        f"(default for method eq5d: {DEFAULT_VALUE_SET})",
    )
    add(
        "--robust",
        action="store_true",
        help="allow for respondents who answer at random, in methods that use pairs",
    )
    add("--monotone", action="store_true", help="make method eq5d's curve fall throughout")
    add("--format", choices=FORMATS, default="table", help="(default: %(default)s)")
    add("--out", type=Path, metavar="DIR", help="also write weights, draws and a report here")
    return parser


def _estimate(options: argparse.Namespace) -> None:
    reference = None if options.reference is None else load_reference(options.reference)
    value_set = None if options.value_set is None else load_value_set(options.value_set)
    methods = [name.strip() for given in options.method for name in given.split(",")]
    settings = Settings(
        methods[0],
        reference,
        options.draws,
        options.seed,
        options.by,
        options.intervals,
        value_set=value_set,
        monotone=options.monotone,
        robust=options.robust,
    )
    each = settings_for_each(methods, settings)
    if options.out:
        inputs = [*options.files, *([Path(options.reference)] if reference else [])]
        inputs += [Path(options.value_set)] if value_set else []
        check_folder(options.out, inputs, [other.method for other in each[1:]])
    if options.monotone and "eq5d" not in methods:
        raise InputError("--monotone is only for method eq5d.")
    answers = read_answers(options.files)
    with shown_progress() as progress:
        result, *others = estimate_each(answers, each, progress)
    if options.out:
        write_folder(result, options.out, others)
    for warning in result.warnings:
        tell(f"Warning: {warning}")
    for other in others:
        for warning in other.warnings:
            if warning not in result.warnings:
                tell(f"Warning ({other.method}): {warning}")
    if others and options.format != "json":
        tell(result.diagnostics["comparison"]["meaning"])
        tell(f"This table is by {result.method}. --out writes the others' and a full comparison.")
    if result.groups is not None and options.format == "csv" and not options.out:
        tell("This table is the pool's. --out or --format json gives each group's weights.")
    print_result(FORMATS[options.format](result))


def _map(options: argparse.Namespace) -> None:
    text = map_command.mapped_text(options)
    tell(f"Warning: {CAVEAT}")
    print_result(text)


def _yld(options: argparse.Namespace) -> None:
    burden = yld_command.calculate(options)
    for warning in burden.warnings:
        tell(f"Warning: {warning}")
    print_result(yld_command.as_text(burden, options))


def print_result(text: str) -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A redirected file is then the same on every system, whatever the console's code page.
        sys.stdout.reconfigure(encoding="utf-8", newline="\n")
    try:
        print(text, end="", flush=True)
    except OSError:
        # Python flushes again on its way out, and would fail again with a traceback.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        raise


def tell(message: str) -> None:
    print("\n".join(map(printable, message.split("\n"))), file=sys.stderr)
