"""Each focus keeps its own settings, and all share those of the whole site."""

from collections.abc import Mapping
from typing import NamedTuple

from relcore.analysis.focus.subject import Focus
from relcore.study.settings import SITE_WIDE, SITE_WIDE_TERMS, Notebook, Settings, Terms

WHOLE_SITE = Focus()


class Work(NamedTuple):
    """What the user has set and written under one focus."""

    settings: Settings = Settings()
    notebook: Notebook = Notebook()


def switched(others: Mapping[Focus, Work], work: Work, *, old: Focus, new: Focus) -> tuple[Work, dict[Focus, Work]]:
    """The work of the `new` focus, and that of all the others. One in which nothing was changed is not kept."""
    kept = dict(others)
    own = work._replace(settings=_with_shared(work.settings, Settings()))
    if own != _untouched(old, kept):
        kept[old] = own
    found = kept.pop(new, None) or _untouched(new, kept)
    return found._replace(settings=_with_shared(found.settings, work.settings)), kept


def _untouched(focus: Focus, others: Mapping[Focus, Work]) -> Work:
    """An hour of downtime costs what it does for the whole site, until the focus has settings of its own."""
    if not focus:
        return Work()
    site = others.get(WHOLE_SITE, Work()).settings
    return Work(Settings(terms=Terms(downtime_per_hour=site.terms.downtime_per_hour)))


def _with_shared(settings: Settings, source: Settings) -> Settings:
    terms = settings.terms.model_copy(update={name: getattr(source.terms, name) for name in SITE_WIDE_TERMS})
    return settings.model_copy(update={name: getattr(source, name) for name in SITE_WIDE} | {"terms": terms})
