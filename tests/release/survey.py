"""What a release promises, as plain data. `python -m tests.release.survey FILE` writes it down for a new release."""

import dataclasses
import inspect
import json
import re
import subprocess
import sys
import tempfile
import textwrap
from pathlib import Path

import relcore as rc
from relcore.examples import EXAMPLES

ROOT = Path(rc.__file__).parents[1]
COMMANDS = ("app", "inspect", "report")


def priced_example(key):
    """The example's study, with a cost for each mode, so that the Sections about money answer too."""
    example = EXAMPLES[key]
    study = rc.open_study(example.paths, **example.choices).set(**example.settings)
    fleet = study.reading.fleet
    if fleet is None:
        return study
    costs = {mode: 2000 if mode in fleet.replacing_modes else 50 for mode in fleet.modes}
    return study.set(terms={"preventive_cost": 300, "failure_costs": costs})


def figures_of(key):
    """On the papers' model, which the release's plans and forecasts rested on."""
    sections = rc.analyse(priced_example(key).set(advice={"basis": "papers"}))
    return {
        name: {figure.label: float(figure.value) for figure in section.figures} for name, section in sections.items()
    }


def arguments_of(function):
    """Each public argument, in order: its name, how it may be passed, and its default."""
    try:
        parameters = inspect.signature(function).parameters.values()
    except ValueError:  # An exception that takes what its built-in base takes.
        return []
    return [
        [parameter.name, parameter.kind.name, _default_of(parameter)]
        for parameter in parameters
        if not parameter.name.startswith("_")
    ]


def _default_of(parameter):
    if parameter.default is parameter.empty:
        return "required"
    return repr(parameter.default)


def members_of(kind, instance=None):
    """Each public attribute, with its arguments if it is a method of ours."""
    names = set(dir(kind if instance is None else instance))
    if dataclasses.is_dataclass(kind):
        names.update(field.name for field in dataclasses.fields(kind))
    members = {}
    for name in sorted(names):
        if not name.startswith("_"):
            member = getattr(kind, name, None)
            is_method = inspect.isfunction(member) or inspect.ismethod(member)
            members[name] = arguments_of(member) if is_method else None
    return members


def instances(folder):
    """Objects whose attributes are set as they are made, and those whose types a user meets only as results."""
    study = priced_example("flowmeter_location")
    report = rc.write_report(study, Path(folder) / "report.json")
    section = rc.analyse(study)["ageing"]
    return {
        "Fleet": study.fleet,
        "Counts": study.counts,
        "Repairs": priced_example("dump_trucks").repairs,
        "Reading": study.reading,
        "QuestionError": rc.QuestionError("Which?", "option", {}),
        "Account": study.reading.accounts["records"],
        "Study": study,
        "Settings": study.settings,
        "Report": report,
        "Entry": report.entries[0],
        "Section": section,
        "Figure": section.figures[0],
        "Chart": section.charts[0],
        "Table": section.tables[0],
    }


def interface(folder):
    exported = {name: getattr(rc, name) for name in rc.__all__}
    objects = instances(folder)
    settings = objects.pop("Settings").model_dump()
    members = {name: members_of(kind) for name, kind in exported.items() if inspect.isclass(kind)}
    members |= {name: members_of(type(instance), instance) for name, instance in objects.items()}
    return {
        "arguments": {name: arguments_of(value) for name, value in exported.items()},
        "members": members,
        "settings": sorted(_dotted(settings)),
    }


def _dotted(settings):
    for name, value in settings.items():
        yield name
        if name in ("terms", "repairs", "rates", "forecast"):
            yield from (f"{name}.{inner}" for inner in value)


def flags_of(command):
    shown = subprocess.run(
        [sys.executable, "-m", "relcore", command, "--help"], capture_output=True, text=True, check=True, cwd=ROOT
    )
    options = [line for line in shown.stdout.splitlines() if line.startswith("  -")]
    return sorted({flag for line in options for flag in re.findall(r"(?:^  |, )(--?[a-z][a-z-]*)", line)})


def addresses():
    """Everything that a program, a link or a saved study may name by a key."""
    from relcore.ingest.choices import Choices
    from relcore.sections.catalogue import ANALYSES
    from relcore.workshop.lessons import LESSONS

    return {
        "pages": sorted(path.stem for path in (ROOT / "pages").glob("*.py")),
        "sections": list(ANALYSES),
        "examples": list(EXAMPLES),
        "lessons": list(LESSONS),
        "reading choices": [field.name for field in dataclasses.fields(Choices)],
    }


def as_json(value, levels):
    """One line for each name, so that the file can be read and compared."""
    if not levels or not isinstance(value, dict):
        return json.dumps(value)
    lines = [f"{json.dumps(key)}: {as_json(each, levels - 1)}" for key, each in value.items()]
    return "{\n" + textwrap.indent(",\n".join(lines), " ") + "\n}"


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        survey = interface(scratch)
    survey["flags"] = {command: flags_of(command) for command in COMMANDS}
    survey["addresses"] = addresses()
    survey["figures"] = {key: figures_of(key) for key in EXAMPLES}
    Path(sys.argv[1]).write_text(as_json(survey, levels=3) + "\n", encoding="utf-8")
