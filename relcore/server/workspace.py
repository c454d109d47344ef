"""One named study as the app holds it, with any upload that is still being talked over."""

import hashlib
from dataclasses import dataclass, field, replace
from typing import Self

from relcore.ingest.files.sources import File
from relcore.study.answers import Given
from relcore.study.study import Study


@dataclass(frozen=True)
class Workspace:
    """All that a tab shows follows from it.

    Attributes
    ----------
    study : Study
        The study as it last was when its files were understood. It is empty until they first are.
    draft : Study or None
        A newer one, which may still have a question open.
    before : str
        The id of the study that was open and understood before this upload, to go back to.
    displaced : tuple of str
        The ids of the visitor's own studies that were open before it, whose answers it may take over.
    news : tuple of str
        What there is to say about the upload.
    answers : tuple of Given
        The questions answered since the upload, in their own words.
    was_saved : bool
        Whether the upload was a saved study, whose results need not wait for its open questions.
    """

    study: Study = field(default_factory=Study)
    draft: Study | None = None
    before: str = ""
    displaced: tuple[str, ...] = ()
    news: tuple[str, ...] = ()
    answers: tuple[Given, ...] = ()
    was_saved: bool = False

    @property
    def newest(self) -> Study:
        return self.draft or self.study

    @property
    def has_study(self) -> bool:
        """Whether there is more than a draft."""
        return self.study != Study()

    @property
    def files(self) -> tuple[File, ...]:
        """Those of the study and of the draft."""
        return (*self.study.files, *self.newest.files)

    @property
    def sources(self) -> str:
        """The same for the same source files, and empty if there are none."""
        digests = "".join(file.digest for file in self.newest.files)
        return hashlib.sha256(digests.encode()).hexdigest() if digests else ""

    def owned_by(self, owner: str) -> Self:
        """With its studies marked as this owner's, which keeps their results apart from those of others."""

        def marked(study: Study) -> Study:
            return study if study.owner == owner else replace(study, owner=owner)

        return replace(self, study=marked(self.study), draft=marked(self.draft) if self.draft else None)
