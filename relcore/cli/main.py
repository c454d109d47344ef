"""The `relcore` command."""

import argparse
import io
import sys
from collections.abc import Sequence
from pathlib import Path

from relcore.cli.costs import add_cost_options, with_costs
from relcore.cli.reading import add_reading_options, choices_of, flag
from relcore.core.errors import QuestionError, RelcoreError
from relcore.core.progress import listening
from relcore.ingest.reading import trace_of
from relcore.study.saved import open_study, save_study
from relcore.study.study import Study
from relcore.study.update import with_new_data


def main(arguments: Sequence[str] | None = None) -> int:
    if isinstance(sys.stdout, io.TextIOWrapper):  # A terminal may lack the letters of a user's labels.
        sys.stdout.reconfigure(errors="backslashreplace")
    options = _parser().parse_args(arguments)
    try:
        options.run(options)
    except QuestionError as question:
        ways = "".join(f"\n  {flag(question.option, value)}   {text}" for text, value in question.answers.items())
        print(f"{question.question} Add one of:{ways}", file=sys.stderr)
        return 1
    except RelcoreError as refusal:
        print(refusal, file=sys.stderr)
        return 1
    return 0


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser("relcore", description="A reliability workbench.")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    app = commands.add_parser("app", help="start the web app")
    app.add_argument("--host", default="127.0.0.1", help="the address to listen on (default: this machine only)")
    app.add_argument("--port", type=int, help="default: 8501, or the next that is free")
    app.set_defaults(run=_app)
    inspect = commands.add_parser("inspect", help="show how a file is read, and what was set aside")
    add_reading_options(inspect)
    inspect.set_defaults(run=_inspect)
    report = commands.add_parser("report", help="make a report of a saved study, or of data")
    report.add_argument("-o", "--output", required=True, metavar="OUT", help=".html, .pdf, .xlsx, .json or .ipynb")
    report.add_argument("--new-data", action="append", metavar="FILE", help="a newer export, in place of the study's")
    report.add_argument("--save", metavar="STUDY", help="also save the study")
    report.add_argument("--title")
    add_cost_options(report)
    add_reading_options(report)
    report.set_defaults(run=_report)
    return parser


def _inspect(options: argparse.Namespace) -> None:
    reading = _study(options).reading
    print(reading)
    if problem := trace_of(reading).problem:
        raise problem


def _study(options: argparse.Namespace) -> Study:
    return open_study(options.files, register=options.register, **choices_of(options))


def _report(options: argparse.Namespace) -> None:
    from relcore.export.formats import format_of, write_report

    def say(text: str) -> None:
        print(text, file=sys.stderr, flush=True)

    format_of(output := Path(options.output).resolve())
    if not output.parent.is_dir() or output in {
        Path(name).resolve() for name in filter(None, [*options.files, options.register, *(options.new_data or ())])
    }:
        raise RelcoreError(f'"{options.output}" is one of the inputs, or its folder is missing. Choose another OUT.')
    study, changes = _study(options), list[str]()
    if options.new_data:
        study, changes = with_new_data(study, open_study(options.new_data).files)
    if study.problem:
        raise study.problem
    study = with_costs(study, options).arrange(title=options.title or study.notebook.title)
    with listening(say):
        summary = write_report(study, output).entries[0].section
    if options.save:
        save_study(study, options.save)
    print(*changes, summary.verdict, *summary.details, *summary.cautions, sep="\n")
    if summary.verdict.startswith("No decision yet"):
        say("Give the costs with --preventive-cost, --corrective-cost and --repair-cost.")


def _app(options: argparse.Namespace) -> None:
    from streamlit.web.cli import main as streamlit

    package = Path(__file__).parents[1]
    checkout = package.parent / "app.py"
    script = checkout if (package.parent / "pyproject.toml").exists() else package / "_app" / "app.py"
    flags = [f"--server.address={options.host}", *[f"--server.port={options.port}"] * (options.port is not None)]
    if options.host not in ("127.0.0.1", "localhost", "::1"):
        print("Relcore has no login: anyone who can reach this address can use it. See docs/serving.md.", flush=True)
        flags.append("--server.allowedHosts=*")
    streamlit(["run", str(script), *flags], prog_name="relcore")
