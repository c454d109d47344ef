"""The order in which a report gives cautions."""

from collections.abc import Iterable

from relcore.core.cautions import Caution, Severity, as_cautions

OPEN_QUESTION = "open_question"
"""The code of a question about the file that is still unanswered. These head every report."""

OPEN_QUESTIONS_TITLE = "Still to be answered about the data. The results below rest on a guess."
CHANGES_TITLE = "The data is no longer read as it was when this study was saved."

CAUTIONED_ABOVE = "cautioned_above"
FURTHER_CAUTIONS = "further_cautions"
"""The codes of the two lines that only point to other cautions."""

MOST_OF_A_KIND = 2
"""Where there is room for only a few, one caution said of many modes must not crowd out the others."""


def by_severity(cautions: Iterable[str]) -> list[Caution]:
    """Each once: the open questions, and then the others from the most severe down."""
    ranks = list(Severity)
    return sorted(as_cautions(cautions), key=lambda each: (each.code != OPEN_QUESTION, ranks.index(each.severity)))


def first_of(cautions: Iterable[str], most: int, *, rest_stand: str) -> list[Caution]:
    """Every open question and the `most` severest others. A last line says where the rest stand."""
    ranked = by_severity(cautions)
    questions = [caution for caution in ranked if caution.code == OPEN_QUESTION]
    others: list[Caution] = []
    for caution in ranked[len(questions) :]:
        if sum(other.code == caution.code for other in others) < MOST_OF_A_KIND:
            others.append(caution)
    kept = [*questions, *others[:most]]
    if len(kept) < len(ranked):
        text = f"Further cautions stand {rest_stand} ({len(ranked) - len(kept)} more)."
        kept.append(Caution(text, FURTHER_CAUTIONS, Severity.WORTH_KNOWING))
    return kept
