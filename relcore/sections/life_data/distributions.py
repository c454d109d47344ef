"""Which distribution fits, and how far B10 moves among those that do."""

import pandas as pd

from relcore.core.errors import RelcoreError
from relcore.core.words import count, listing
from relcore.life.cautions import B10
from relcore.life.compare import LifeComparison
from relcore.life.distributions import DISTRIBUTIONS
from relcore.records.scales import Scale
from relcore.sections.charts.base import BLUE, GREY
from relcore.sections.charts.rows import forest
from relcore.sections.common.life_views import age_text, capital, title_of, with_article
from relcore.sections.section import Chart, Figure, Section, Table, analysis
from relcore.study.life_fit import FittedLife, life_model
from relcore.study.study import Study

QUESTION = "Which life distribution fits, and does it matter?"
METHOD = (
    "Each distribution is fitted by maximum likelihood with no shape held, and ranked by BIC, with the number of "
    "failures as the size of the sample. One fits if its BIC is within 6 of the best, and a test of fit does not "
    "reject it at 1%."
)
COLOURS = {"Fits": BLUE, "Does not fit": GREY}
COLUMNS = {"title": "Distribution", "fits": "Fits", "b10": "B10", "median": "Median", "bic": "BIC", "fit_p": "Fit p"}


@analysis
def distributions(study: Study) -> Section:
    fitted = life_model(study)
    comparison = fitted.comparison
    if comparison.best is None:
        raise RelcoreError(f"There are no distributions to compare. {comparison.cautions[-1]}")
    return Section(
        question=QUESTION,
        verdict=_verdict(fitted, comparison.best),
        details=_details(fitted),
        figures=_figures(fitted),
        charts=[_chart(fitted)],
        cautions=[each for each in comparison.cautions if each.code != "bend" or not fitted.follows_bend],
        tables=[_table(comparison, fitted.lives.time_unit)],
        method=[METHOD],
        code=f"{fitted.lives_python}\ncomparison = rc.compare_life_models(lives)\nprint(comparison.table)",
    )


def _verdict(fitted: FittedLife, best: str) -> str:
    fits = fitted.comparison.table["fits"]
    if not fits.any():
        return f"No distribution fits these lives. The nearest is {with_article(best)}."
    lead = f"The best fit is {with_article(fits.idxmax())}"
    if fits.sum() == 1:
        return f"{lead}, and no other comes close."
    spread = Scale(fitted.lives.time_unit).span(*fitted.comparison.b10_range)
    return f"{lead}, with {count(fits.sum() - 1, 'other')} close behind. Among them B10 runs from {spread}."


def _details(fitted: FittedLife) -> list[str]:
    table = fitted.comparison.table
    details = ["The lives cannot choose among those that fit. If they differ where it matters, take the cautious one."]
    unverified = table.loc[~table["verified"], "title"]
    if len(unverified):
        details.append(f"No maximum could be verified for: {listing(unverified)}.")
    untried = [title_of(name) for name in DISTRIBUTIONS if name not in table.index]
    if untried:
        details.append(f"There are too few failures to try: {listing(untried)}.")
    return details if table["fits"].sum() > 1 else details[1:]


def _figures(fitted: FittedLife) -> list[Figure]:
    table = fitted.comparison.table
    b10 = table.loc[table["fits"], "b10"]
    if len(b10) < 2:
        return []
    return [
        Figure(
            label=f"{label} B10 of those that fit",
            text=age_text(b10[name], fitted.lives, fitted.comparison.b10_range),
            note=title_of(name),
            value=b10[name],
            expression=f"comparison.b10_range[{end}]",
        )
        for end, (label, name) in enumerate({"Shortest": b10.idxmin(), "Longest": b10.idxmax()}.items())
    ]


def _chart(fitted: FittedLife) -> Chart:
    comparison = fitted.comparison
    rows = []
    for name, row in comparison.table[comparison.table["verified"]].iterrows():
        lower, upper = comparison.fits[name].quantile_interval(B10)
        series = "Fits" if row["fits"] else "Does not fit"
        rows.append({"label": capital(row["title"]), "series": series, "x": row["b10"], "lower": lower, "upper": upper})
    drawn = pd.DataFrame(rows).query("x < inf")
    x_title = f"B10 ({fitted.lives.time_unit})"
    caption = "The best fit is at the top. Bars are 95% intervals."
    return forest("B10 under each distribution", drawn, x_title, COLOURS, line=None, caption=caption)


def _table(comparison: LifeComparison, unit: str) -> Table:
    table = comparison.table[comparison.table["verified"]]
    frame = table[list(COLUMNS)].rename(columns=COLUMNS).reset_index(drop=True)
    frame["Distribution"] = frame["Distribution"].map(capital)
    frame["Log-likelihood"] = table["log_likelihood"].to_numpy()
    headings = {"B10": f"B10 ({unit})", "Median": f"Median ({unit})", "Fit p": "Test of fit (p)"}
    return Table(title="The distributions, the best first", frame=frame, headings=headings)
