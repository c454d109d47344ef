"""Costs as flags."""

import argparse
import math
import re
from typing import Any

from relcore.cli.reading import flag
from relcore.core.errors import RelcoreError
from relcore.core.words import quoted
from relcore.study.study import Study


def add_cost_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("costs")
    for name in ("preventive-cost", "preventive-hours", "downtime-per-hour", "usage-per-year", "current-interval"):
        group.add_argument(f"--{name}", type=float, metavar="X")
    for name in ("corrective-cost", "repair-cost", "failure-hours"):
        group.add_argument(f"--{name}", action="append", metavar="[MODE=]X", help="for all such modes, or for one")
    group.add_argument("--currency")


def with_costs(study: Study, options: argparse.Namespace) -> Study:
    def given(*names: str) -> dict[str, Any]:
        found = {name: value for name in names if (value := getattr(options, name)) is not None}
        for name, value in found.items():
            if isinstance(value, float) and not 0 <= value < math.inf:
                raise RelcoreError(f"{flag(name, value)} cannot be used. Give a number from 0 up.")
        return found

    typed, fleet = study.settings.typed_model, study.reading.fleet if study.files else None
    replaces = {mode: mode in fleet.replacing_modes for mode in fleet.modes} if fleet else {}
    replaces = {mode.name: mode.replaces for mode in typed.modes} if typed else replaces

    def by_mode(name: str, *kinds: bool) -> dict[str, float]:
        amounts, modes = dict[str, float](), [mode for mode in replaces if replaces[mode] in kinds]
        for item in sorted(getattr(options, name) or (), key=lambda item: "=" in item):
            mode, _, text = item.rpartition("=")
            if not re.fullmatch(r"\d+\.?\d*(e\d{1,2})?", text) or (mode and mode not in modes):
                raise RelcoreError(
                    f"{flag(name, item)} cannot be used. Give a number from 0 up, or MODE=number. Modes of that kind: "
                    f"{quoted(modes) or 'none'}."
                )
            amounts |= dict.fromkeys([mode] if mode else modes, float(text))
        return amounts

    if options.corrective_cost and replaces and not any(replaces.values()):
        raise RelcoreError(
            "--corrective-cost is for failures that replace the unit, and here none does. Name those that do with "
            f"--replacing-modes, from {quoted(replaces)}, or give --repair-cost alone."
        )
    terms = study.settings.terms.model_dump() | given("preventive_cost", "preventive_hours", "downtime_per_hour")
    terms["failure_costs"] |= by_mode("corrective_cost", True) | by_mode("repair_cost", False)
    terms["failure_hours"] |= by_mode("failure_hours", True, False)
    return study.set(terms=terms, **given("usage_per_year", "current_interval", "currency"))
