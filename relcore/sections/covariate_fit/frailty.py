"""Whether units differ beyond their age and conditions, and which ones stand out."""

import pandas as pd

from relcore.core.errors import RelcoreError
from relcore.core.thresholds import SIGNIFICANCE
from relcore.core.words import listing, number, p_value, span
from relcore.nhpp.frailty import bad_actors, frailty_test
from relcore.records.fleet import arrays_of
from relcore.sections.charts.rows import forest
from relcore.sections.common import fleet_views as views
from relcore.sections.section import Chart, Figure, Section, Table, analysis
from relcore.study.fitted import few_failures, full_model
from relcore.study.study import Study
from relcore.trend.table import holm

QUESTION = "Do some fail more than their age and conditions explain?"
MOST_DRAWN = 12
MOST_LISTED = 200


@analysis
def frailty(study: Study) -> Section:
    level = study.settings.frailty or ("asset" if arrays_of(study.fleet).asset.max() else "unit")
    fitted = full_model(study).varied(frailty=level)
    if not any(own.problem.frailty for own in fitted.fit._modes.values()):
        raise RelcoreError(f"These records cannot show how {level}s differ. That takes several, with failures on some.")
    tests, actors = fitted.remember("frailty", lambda: (frailty_test(fitted.fit), bad_actors(fitted.fit)))
    differing = tests.index[holm(tests["pvalue"].to_numpy()) < SIGNIFICANCE]
    actors = actors[actors["mode"].isin(tests.index[tests["variance"] > 0])]
    worst = actors[actors["bad_actor"] & actors["mode"].isin(differing)][level].unique()
    if len(differing):
        where = f" in {listing(differing)}" * (len(study.fleet.modes) > 1)
        verdict = f"Yes: {level}s differ{where} by more than chance."
        details = [f"Bad actors: {listing(worst, 10)}." if len(worst) else f"No single {level} stands out clearly."]
        details += ["The other answers allow for this only if you add the frailty to the model."] * (
            not study.settings.frailty
        )
    else:
        verdict, details = f"No clear sign that {level}s differ by more than chance.", []
    arguments = ", ".join(f"{name}={value!r}" for name, value in fitted.options.items())
    return Section(
        QUESTION,
        verdict,
        details,
        [
            Figure(
                f"Frailty variance: {views.mode_name(mode)}",
                number(row["variance"], 2),
                f"95%: {span(row['lower'], row['upper'])}, {p_value(row['pvalue'])}. At 0, all are alike.",
                row["variance"],
                f"tests.loc[{mode!r}, 'variance']",
            )
            for mode, row in tests.sort_values("pvalue", kind="stable").head(4).iterrows()
        ],
        _charts(study, actors[actors["mode"].isin(differing)], level),
        few_failures(study.fleet),
        tables=[_test_table(tests), *_actor_table(actors, level)],
        method=[
            f"Each {level}'s rate is multiplied by its own hidden factor, the frailty, which is gamma-distributed with "
            "mean 1 and variance θ. A variance of 0 lies on a boundary, "
            "so the likelihood-ratio test's p-value is halved. Its interval is from the profile likelihood. A bad "
            "actor's frailty lies above 1 with its whole 95% interval."
        ],
        formulas=[r"\text{frailty} = \frac{1 + \theta \cdot \text{failures}}{1 + \theta \cdot \text{expected}}"],
        code=f"{study.python('fleet')}\nfit = rc.fit_nhpp(fleet, {arguments})\n"
        "tests = rc.frailty_test(fit)\nprint(rc.bad_actors(fit))",
    )


def _charts(study: Study, actors: pd.DataFrame, level: str) -> list[Chart]:
    colours = views.mode_colours(study.fleet)
    rows = actors.assign(
        label=actors[level].astype("str"), series=actors["mode"].map(views.mode_name), x=actors["frailty"]
    )
    rows = rows.loc[rows["series"].isin(list(colours)), ["label", "series", "x", "lower", "upper"]].head(MOST_DRAWN)
    title = f"The {level}s that fail most, with 95% intervals"
    return [forest(title, rows, "Multiple of the expected failure rate", colours)] if len(rows) else []


def _test_table(tests: pd.DataFrame) -> Table:
    rows = tests.rename(index=views.mode_name).reset_index().rename(columns=str.capitalize)
    return Table("The test of frailty", rows.rename(columns={"Pvalue": "p"}), folded=True)


def _actor_table(actors: pd.DataFrame, level: str) -> list[Table]:
    rows = actors.head(MOST_LISTED).assign(mode=actors["mode"].map(views.mode_name))
    rows = rows.rename(columns=lambda name: name.replace("_", " ").capitalize())
    return [Table(f"The {level}s, worst first", rows, f"At most {MOST_LISTED} are listed.", folded=True)] * bool(
        len(rows)
    )
