from collections.abc import Iterable
from pathlib import Path
from typing import Any

from django.core.management.base import BaseCommand, CommandError, CommandParser
from django.utils import timezone

from estimation.answers.files import read_states
from estimation.errors import InputError
from estimation.output import as_table
from estimation.result import Estimate
from estimation.text import printable, quote, some
from surveyapp.fieldwork.simulator import simulate
from surveyapp.results.exporting import FORMATS, export_study
from surveyapp.results.importing.operation import import_answers
from surveyapp.results.latest import latest_fit
from surveyapp.results.models import Fit
from surveyapp.results.refit import fit_now
from surveyapp.results.selection import tally_answers
from surveyapp.studies.creation import create_study
from surveyapp.studies.lifecycle import close_study, open_study, pause_study
from surveyapp.studies.models import Study
from surveyapp.studies.protocol_files import PRESETS, load_protocol

Options = dict[str, Any]


class Command(BaseCommand):
    help = "Create, run and analyse a study."

    def add_arguments(self, parser: CommandParser) -> None:
        actions = parser.add_subparsers(dest="action", required=True)

        def action(name: str, help: str) -> Any:
            own = actions.add_parser(name, help=help, description=help)
            own.add_argument("slug", metavar="SLUG", help="the study's name in addresses")
            return own.add_argument

        add = action("create", "make a draft study")
        add("--protocol", required=True, metavar="NAME_OR_FILE", help=", ".join(PRESETS))
        add("--states", type=Path, metavar="FILE", help="default: the protocol's catalogue")
        add("--title", default="", help="default: the slug")
        action("open", "let respondents in")
        action("pause", "let nobody new start, while those under way finish")
        action("close", "take no more answers")
        action("fit", "fit any new answers now, and print the weights")
        add = action("simulate", "add simulated respondents")
        add("--respondents", type=int, required=True, metavar="N")
        add("--seed", type=int, default=1, metavar="N", help="default: %(default)s")
        add(
            "--careless",
            type=float,
            default=0,
            metavar="SHARE",
            help="from 0 to 1: who answer pairs and PHE at random (default: %(default)s)",
        )
        add = action("import", "add the answers in files: all of them, or none")
        add("files", nargs="+", type=Path, metavar="FILE")
        add = action("export", "write the states, answers, weights, draws and a codebook")
        add("--out", type=Path, required=True, metavar="DIR")
        add("--format", choices=FORMATS, default="csv", help="default: %(default)s")
        add("--de-identified", action="store_true", help="as the dashboard and the API give it")

    def handle(self, *args: Any, action: str, slug: str, **options: Any) -> None:
        try:
            if action == "create":
                self._create(slug, options)
            else:
                getattr(self, f"_{action}")(_find(slug), options)
        except InputError as error:
            raise CommandError("\n".join(map(printable, str(error).split("\n")))) from None

    def _create(self, slug: str, options: Options) -> None:
        protocol = load_protocol(options["protocol"])
        file = read_states(options["states"]) if options["states"] else None
        study = create_study(slug, protocol, file.states if file else None, options["title"])
        self._warn([*(file.notes if file else []), *study.wording_notes()])
        self.stdout.write(f"Created {slug} as a draft, with {study.states.count():,} states.")

    def _open(self, study: Study, options: Options) -> None:
        self._warn(open_study(study))
        self.stdout.write(f"{study.slug} is open at /s/{study.slug}/")

    def _pause(self, study: Study, options: Options) -> None:
        pause_study(study)
        self.stdout.write(f"{study.slug} is paused. Those under way may finish.")

    def _close(self, study: Study, options: Options) -> None:
        close_study(study)
        self.stdout.write(f"{study.slug} is closed.")

    def _simulate(self, study: Study, options: Options) -> None:
        respondents, seed = options["respondents"], options["seed"]
        self._warn(simulate(study, respondents, seed, careless=options["careless"]))
        if not tally_answers(study).simulated:
            self._warn([f"{study.slug} has real answers, so its fits leave simulated ones out."])
        self.stdout.write(
            f"Added simulated respondents to {study.slug}: {options['respondents']:,}."
        )

    def _import(self, study: Study, options: Options) -> None:
        report = import_answers(study, options["files"])
        self._warn(report.notes)
        kinds = ", ".join(f"{kind} {count:,}" for kind, count in report.answers.items())
        self.stdout.write(f"Answers added: {kinds or 'none'}.")
        self.stdout.write(f"Respondents added: {report.respondents:,}.")
        if report.skipped:
            self.stdout.write(f"Answers that {study.slug} already had: {report.skipped:,}.")

    def _export(self, study: Study, options: Options) -> None:
        export = export_study(study, options["out"], options["format"], options["de_identified"])
        self._warn(export.notes)
        self.stdout.write("\n".join(map(str, export.paths)))

    def _fit(self, study: Study, options: Options) -> None:
        start = timezone.now()
        fits = fit_now(study)
        for fit in fits:
            if fit.status != Fit.Status.DONE:
                continue
            if fit.finished_at and fit.finished_at < start:
                self._tell(f"Nothing is new since fit {fit.pk} ({fit.method}), which stands.")
            if len(fits) > 1:
                self.stdout.write(f"\n{fit.method}")
            self._warn(fit.result["warnings"])
            self.stdout.write(as_table(Estimate(fit.method, fit.weights_table(), None, {}, [])))
        # A further method may simply have no answers of its kind yet.
        waiting = [fit for fit in fits[1:] if fit.status == Fit.Status.TOO_FEW]
        self._warn(map(_problem, waiting))
        wrong = [fit for fit in fits if fit.status != Fit.Status.DONE and fit not in waiting]
        if wrong:
            raise InputError("\n".join(map(_problem, wrong)))

    def _warn(self, warnings: Iterable[str]) -> None:
        for warning in warnings:
            self._tell(f"Warning: {warning}")

    def _tell(self, message: str) -> None:
        self.stderr.write(printable(message), style_func=str)  # not in the colour of an error


def _find(slug: str) -> Study:
    slugs = list(Study.objects.values_list("slug", flat=True))
    if slug not in slugs:
        remedy = f"There are: {some(slugs, 10)}." if slugs else "Make one with `study create`."
        raise InputError(f"There is no study named {quote(slug)}. {remedy}")
    return Study.objects.get(slug=slug)


def _problem(fit: Fit) -> str:
    good = latest_fit(fit.study, fit.method)
    stands = f" Fit {good.pk} is still the latest good one." if good else ""
    failed = " failed" if fit.status == Fit.Status.FAILED else ""
    return f"Fit {fit.pk} ({fit.method}){failed}: {fit.message.rstrip('.')}.{stands}"
