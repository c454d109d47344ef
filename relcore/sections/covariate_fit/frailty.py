"""Whether units differ beyond their age and conditions, and which ones stand out."""

import pandas as pd

from relcore.core.errors import RelcoreError
from relcore.core.words import about, listing
from relcore.nhpp.cautions import few_failures
from relcore.nhpp.fit import NHPPFit
from relcore.nhpp.frailty import Heterogeneity, default_frailty_owner, has_frailty, heterogeneity
from relcore.records.fleet import Fleet
from relcore.sections.charts.rows import forest
from relcore.sections.common import fleet_views as views
from relcore.sections.common.estimates import interval_note
from relcore.sections.section import Chart, Figure, Section, Table, analysis
from relcore.study.fitted import full_model
from relcore.study.request import Request
from relcore.study.study import Study

QUESTION = "Do some fail more than their age and conditions explain?"
MOST_DRAWN = 12  # So many rows of the chart fit on a screen.
MOST_LISTED = 200  # Further down the ranking, nothing stands out.


@analysis
def frailty(study: Study) -> Section:
    fleet = study.fleet
    owner = study.settings.frailty or default_frailty_owner(fleet)
    fitted = full_model(study).varied(frailty=owner)
    if not has_frailty(fitted.fit):
        raise RelcoreError(f"These records cannot show how {owner}s differ. That takes several, with failures on some.")
    found = study.result(Request(_heterogeneity, fitted.fit_request))
    clearest = found.tests.sort_values("pvalue", kind="stable").head(views.MOST_FIGURES)
    return Section(
        question=QUESTION,
        verdict=_verdict(found, owner),
        details=_details(found, fleet, in_model=bool(study.settings.frailty)),
        figures=[_figure(mode, test) for mode, test in clearest.iterrows()],
        headline=[_label(mode) for mode in found.differing_modes],
        charts=_charts(found, fleet, owner),
        cautions=few_failures(fleet),
        tables=[_test_table(found.tests), *_ranking_tables(found.ranking, owner)],
        method=[
            f"Each {owner}'s rate is multiplied by its own hidden factor, the frailty, which is gamma-distributed with "
            "mean 1 and variance θ. A variance of 0 lies on a boundary, so the likelihood-ratio test's p-value is "
            "halved. Its interval is from the profile likelihood. A bad actor's frailty lies above 1 with its whole "
            "95% interval."
        ],
        formulas=[r"\text{frailty} = \frac{1 + \theta \cdot \text{failures}}{1 + \theta \cdot \text{expected}}"],
        code=f"{fitted.fit_python}\nfound = rc.heterogeneity(fit)\nprint(found.ranking)",
    )


def _heterogeneity(study: Study, fit: Request[NHPPFit]) -> Heterogeneity:
    return heterogeneity(study.result(fit))


def _verdict(found: Heterogeneity, owner: str) -> str:
    if not found.differing_modes:
        return f"No {owner} stands out: the differences between them could be chance."
    if found.bad_actors:
        title = "bad actor is" if len(found.bad_actors) == 1 else "bad actors are"
        return (
            f"Yes: some {owner}s fail more than chance explains. The {title} "
            f"{listing(found.bad_actors, views.MOST_NAMED)}."
        )
    return f"Yes: {owner}s differ by more than chance, though no single one stands out clearly."


def _details(found: Heterogeneity, fleet: Fleet, *, in_model: bool) -> list[str]:
    if not found.differing_modes:
        return []
    details = []
    if len(fleet.modes) > 1:
        details.append(f"They differ in {listing(found.differing_modes)}.")
    if not in_model:
        details.append(
            "The other answers allow for this only if you add these hidden differences (frailty) to the model."
        )
    return details


def _label(mode: str) -> str:
    return f"Frailty variance: {views.mode_name(mode)}"


def _figure(mode: str, test: pd.Series) -> Figure:
    return Figure(
        label=_label(mode),
        caption=f"Hidden differences{views.for_modes([mode])} (frailty variance)",
        text=about(test["variance"], (test["lower"], test["upper"])),
        note=f"{interval_note(test['lower'], test['upper'])}. At 0, all are alike.",
        value=test["variance"],
        expression=f"found.tests.loc[{mode!r}, 'variance']",
    )


def _charts(found: Heterogeneity, fleet: Fleet, owner: str) -> list[Chart]:
    modes = [mode for mode in views.drawn_modes(fleet) if mode in found.differing_modes]
    worst = found.ranking[found.ranking["mode"].isin(modes)].head(MOST_DRAWN)
    if worst.empty:
        return []
    chart = forest(
        title=f"The {owner}s that fail most, with 95% intervals",
        rows=worst.assign(
            label=worst[owner].astype("str"), series=worst["mode"].map(views.mode_name), x=worst["frailty"]
        ),
        x_title="Multiple of the expected failure rate",
        colours=views.mode_colours(fleet),
    )
    return [chart]


def _test_table(tests: pd.DataFrame) -> Table:
    rows = tests.rename(index=views.mode_name).reset_index().rename(columns=_heading)
    return Table(title="The test of frailty", frame=rows, folded=True)


def _ranking_tables(ranking: pd.DataFrame, owner: str) -> list[Table]:
    if ranking.empty:
        return []
    listed = ranking.head(MOST_LISTED)
    table = Table(
        title=f"The {owner}s, worst first",
        frame=listed.assign(mode=listed["mode"].map(views.mode_name)).rename(columns=_heading),
        caption=f"At most {MOST_LISTED} are listed.",
        headings={"Frailty": "Times the expected rate"},
        folded=True,
    )
    return [table]


def _heading(column: str) -> str:
    return "p" if column == "pvalue" else column.replace("_", " ").capitalize()
