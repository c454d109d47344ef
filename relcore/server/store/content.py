"""A workspace as it is stored. Its studies are the entries of saved files, and are opened by the same code."""

import json
from typing import Any

from pydantic import BaseModel

from relcore.server.store.studies import Content
from relcore.server.workspace import Workspace
from relcore.study.answers import Given
from relcore.study.saved import MANIFEST, entries_of, from_entries, refusing_damage
from relcore.study.study import Study


class _Saved(BaseModel):
    """The manifest of a saved study, and the digest of each of its other entries."""

    manifest: str
    digests: dict[str, str]


class _State(BaseModel):
    """A new field needs a default. Any other change needs a new version of the schema."""

    study: _Saved
    draft: _Saved | None
    before: str = ""
    displaced: tuple[str, ...]
    news: tuple[str, ...]
    answers: tuple[tuple[str, str, dict[str, Any]], ...]
    was_saved: bool


def content_of(workspace: Workspace) -> Content:
    """A draft goes without its reading, so that an upload is on disk before the time is taken to read it."""
    state = _State(
        study=_saved(workspace.study, with_reading=True),
        draft=_saved(workspace.draft, with_reading=False) if workspace.draft else None,
        before=workspace.before,
        displaced=workspace.displaced,
        news=workspace.news,
        answers=tuple((given.topic, given.words, dict(given.choices)) for given in workspace.answers),
        was_saved=workspace.was_saved,
    )
    return Content(json.dumps(state.model_dump()).encode(), {file.digest: file.data for file in workspace.files})


def workspace_of(content: Content, name: str, owner: str) -> Workspace:
    """Whatever is wrong with the content ends in a RelcoreError."""

    def opened(saved: _Saved) -> Study:
        def entry(entry_name: str, most_bytes: int) -> bytes:
            return saved.manifest.encode() if entry_name == MANIFEST else content.files[saved.digests[entry_name]]

        return from_entries(entry, name, owner)

    with refusing_damage(name):
        state = _State.model_validate(json.loads(content.state))
    return Workspace(
        study=opened(state.study),
        draft=opened(state.draft) if state.draft else None,
        before=state.before,
        displaced=state.displaced,
        news=state.news,
        answers=tuple(Given(*answer) for answer in state.answers),
        was_saved=state.was_saved,
    )


def _saved(study: Study, *, with_reading: bool) -> _Saved:
    entries = entries_of(study, with_reading=with_reading)
    manifest = entries.pop(MANIFEST).decode()
    digests = {name: file.digest for name, file in zip(entries, study.files, strict=True)}
    return _Saved(manifest=manifest, digests=digests)
