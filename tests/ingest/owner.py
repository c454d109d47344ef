"""The owner of a file, who answers the reader's questions."""

import numpy as np

import relcore as rc

MOST_QUESTIONS = 4
EXPOSURE_TOLERANCE = 0.06


def counts_of(reading):
    counts = {}
    if reading.fleet:
        fleet = reading.fleet
        assets = fleet.windows.get("asset", fleet.windows["unit"]).nunique()
        counts |= {"assets": assets, "units": fleet.units, "failures": len(fleet.events), "intervals": 0}
        counts |= {"exposure": fleet.exposure, "modes": len(fleet.modes)}
    elif reading.lifetimes:
        table = reading.lifetimes.table
        failed = table[np.isfinite(table["upper"])]
        counts |= {"units": table["count"].sum(), "failures": failed["count"].sum()}
        counts["intervals"] = failed["count"][failed["upper"] > failed["lower"]].sum()
    elif reading.counts:
        counts |= {"assets": len(reading.counts.table), "failures": reading.counts.table["failures"].sum()}
    if reading.repairs:
        table = reading.repairs.per_repair
        counts |= {"repairs": (~table["censored"]).sum(), "open_repairs": table["censored"].sum()}
        counts["repair_time"] = round(table["duration"].sum(), 1)
    return counts


def is_right(reading, right):
    found = counts_of(reading)
    if "exposure" in right and abs(found.get("exposure", 0) / right["exposure"] - 1) > EXPOSURE_TOLERANCE:
        return False
    return all(found.get(name) == value for name, value in right.items() if name != "exposure")


def answers_that_reach(right, files, choices=None, owner=None, left=MOST_QUESTIONS):
    """The wordings that lead to the right reading with no question open, or None if none do."""
    choices = choices or {}
    try:
        reading = rc.read(files, strict=True, **choices)
    except rc.QuestionError as error:
        question = error
    except rc.RelcoreError:
        return None
    else:
        return [] if is_right(reading, right) else None

    if owner and question.option in owner:
        ways = {"the owner's own": {question.option: owner[question.option]}}
    else:
        ways = {wording: question.choices(wording) for wording in question.answers}
    for wording, answer in ways.items() if left else ():
        rest = answers_that_reach(right, files, choices | answer, owner, left - 1)
        if rest is not None:
            return [wording, *rest]
    return None
