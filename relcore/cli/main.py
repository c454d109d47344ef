"""The `relcore` command."""

import argparse
import io
import sys
import warnings
from collections.abc import Sequence
from typing import get_args

from relcore.analysis.focus.renewing import Renewing
from relcore.cli.app import add_app_options, run_app
from relcore.cli.costs import add_cost_options, with_costs
from relcore.cli.outputs import require_free, say, tell
from relcore.cli.reading import add_reading_options, choices_of, flags, questions_with_flags
from relcore.cli.site_plan import add_plan_options, with_plan_choices
from relcore.core.characters import legal
from relcore.core.errors import QuestionError, RelcoreError, RelcoreWarning
from relcore.core.progress import listening
from relcore.ingest.questions import as_error
from relcore.ingest.reading import trace_of
from relcore.server.workers.bounds import Bounds
from relcore.server.workers.place import workers
from relcore.study.elsewhere import WorkerError, working_in
from relcore.study.past import OLD_READING
from relcore.study.saved import save_study, study_of
from relcore.study.study import Study
from relcore.study.update import with_new_data

INTERRUPTED = 130
"""The exit status by which shells know a Ctrl-C."""


def main(arguments: Sequence[str] | None = None) -> int:
    """Runs a command and returns the exit status. A refusal is printed as one message, with no traceback."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # A terminal may lack the letters of a user's labels.
            stream.reconfigure(errors="backslashreplace")
    options = _parser().parse_args(arguments)
    try:
        options.run(options)
    except QuestionError as question:
        say(f"{question.question} Add one of:")
        for wording in question.answers:
            say(f"  {flags(question.choices(wording))}   {wording}")
        return 1
    except (RelcoreError, WorkerError) as refusal:
        say(str(refusal))
        return 1
    except UnicodeEncodeError:
        say("An argument holds bytes that are no text in this terminal's encoding. Type it again.")
        return 1
    except KeyboardInterrupt:
        say("Stopped. No file was left half written.")
        return INTERRUPTED
    return 0


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser("relcore", description="A reliability workbench.")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    app = commands.add_parser("app", help="start the web app")
    add_app_options(app)
    app.set_defaults(run=run_app)

    inspect = commands.add_parser("inspect", help="show how a file is read, and what was set aside")
    add_reading_options(inspect)
    inspect.set_defaults(run=_inspect)

    report = commands.add_parser("report", help="make a report of a saved study, or of data")
    report.add_argument("-o", "--output", required=True, metavar="OUT", help=".html, .pdf, .xlsx, .json or .ipynb")
    report.add_argument("--new-data", action="append", metavar="FILE", help="a newer export, in place of the study's")
    report.add_argument("--save", metavar="STUDY", help="also save the study")
    report.add_argument("--title", type=legal)
    report.add_argument("--brief", action="store_true", help="the brief for management: at most three pages")
    report.add_argument("--strict", action="store_true", help="make no report while a question about the data is open")
    _add_focus_options(report)
    add_cost_options(report)
    add_plan_options(report)
    add_reading_options(report)
    report.set_defaults(run=_report_with_worker)
    return parser


def _add_focus_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("the focus, in place of a saved study's own")
    group.add_argument("--focus-class", metavar="CLASS")
    group.add_argument("--focus-part", metavar="PART")
    group.add_argument("--focus-asset", metavar="ASSET")
    group.add_argument("--whole-site", action="store_true", help="no focus")
    group.add_argument("--renewals", choices=get_args(Renewing), help="which orders renew the part in focus")


def _with_focus(study: Study, options: argparse.Namespace) -> Study:
    names = (options.focus_class, options.focus_part, options.focus_asset)
    if options.whole_site and any(names):
        raise RelcoreError("--whole-site means no focus, yet a focus is given too. Leave out one of the two.")
    if options.whole_site or any(names):
        study = study.focused(*names)
    if study.focus_problem:
        raise RelcoreError(
            f"{study.focus_problem} The flags are --focus-class, --focus-part, --focus-asset and --whole-site."
        )
    if options.renewals and not study.focus.part:
        raise RelcoreError("--renewals is about a part. Name it with --focus-part.")
    return study.set(renewals=options.renewals) if options.renewals else study


def _study(options: argparse.Namespace) -> Study:
    return study_of(options.files, register=options.register, choices=choices_of(options))


def _print_changes(study: Study) -> None:
    correction = study.past.correction
    for change in study.changes:
        if change.code == OLD_READING and correction and correction.restoring:
            tell(f"These flags bring back the old reading: {flags(correction.restoring)}")
        else:
            tell(change)


def _print_questions(study: Study) -> None:
    if study.files and study.reading.questions:
        tell("\nTo answer, add the flags under one of the answers. The likeliest is first.\n")
        tell(questions_with_flags(study.reading.questions))


def _inspect(options: argparse.Namespace) -> None:
    study = _study(options)
    _print_changes(study)
    tell(study.reading)
    _print_questions(study)
    problem = trace_of(study.reading).problem
    if problem:
        raise problem


def _report_with_worker(options: argparse.Namespace) -> None:
    with working_in(workers(Bounds.for_command())):
        _report(options)


def _report(options: argparse.Namespace) -> None:
    from relcore.export.formats import format_of, write_report  # Slow to load, and only this command needs it.

    output = options.output
    format_of(output)  # A wrong suffix is refused before any work is done.
    inputs = [*options.files, options.register, *(options.new_data or ())]
    require_free({"-o": output, "--save": options.save}, inputs)

    study = _study(options)
    _print_changes(study)
    changes: list[str] = []
    if options.new_data:
        study, changes = with_new_data(study, study_of(options.new_data).files)
    if study.problem:
        raise study.problem
    study = _with_focus(study, options)
    study = with_plan_choices(study, options)
    study = with_costs(study, options).arrange(title=options.title or study.notebook.title)
    if options.strict and study.files and study.reading.questions:
        raise as_error(study.reading.questions[0])

    with listening(say), warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", RelcoreWarning)
        report = write_report(study, output, brief=options.brief, site_plan=options.site_plan)
    for warning in caught:
        say(str(warning.message))
    if options.save:
        save_study(study, options.save)

    if report.study.focus:
        tell(f"Focus: {study.focus}.")
    summary = report.summary
    cautions = [caution for caution in summary.cautions if caution not in report.open_questions]
    tell(*changes, *report.open_questions)
    tell(summary.verdict, *summary.details, *cautions)
    _print_questions(study)
    if report.needs_costs:
        say("Give the costs with --preventive-cost, --corrective-cost and --repair-cost.")
    if any(caution.code == "needs_planned_cost_share" for entry in report.entries for caution in entry.all_cautions):
        say("Give that share with --planned-cost-share, and the cost of an hour down with --downtime-per-hour.")
