"""A study as one file: a zip of the source files and a JSON manifest. docs/reference.md gives the format."""

import io
import json
import os
import zipfile
import zlib
from pathlib import PureWindowsPath
from typing import Any

import pandas as pd
from pydantic import BaseModel, ConfigDict, Field, TypeAdapter, ValidationError

from relcore.core.errors import RelcoreError
from relcore.core.files import write_whole
from relcore.core.version import VERSION
from relcore.examples import EXAMPLES
from relcore.ingest.choices import Choices
from relcore.ingest.files import limits
from relcore.ingest.files.sources import File, Sources, load
from relcore.study.settings import Notebook, Settings
from relcore.study.study import Study, complaint

FORMAT = 1
SUFFIX = ".relcore"
MANIFEST = "relcore-study.json"
MANIFEST_BYTES = 10 * 2**20
MOST_FILES = 500


class _Source(BaseModel):
    name: str
    sha256: str


class _Manifest(BaseModel):
    model_config = ConfigDict(extra="forbid")

    format: int
    relcore: str
    files: list[_Source] = Field(max_length=MOST_FILES)
    register_file: str | None
    example: str | None
    choices: dict[str, Any]
    settings: Settings
    notebook: Notebook


def open_study(data: Sources, *, register: Sources | None = None, **choices: Any) -> Study:
    """A saved study, or a new one of any data that `read` takes. `choices` are laid over those saved."""
    files, listed = _files(data), [] if register is None else _files(register, "register")
    saved = [file for file in files if is_study(file)]
    if saved and len(files) + len(listed) > 1:
        raise RelcoreError(f'"{saved[0].name}" is a saved study. Open it alone, and then add new data to it.')
    study = unpacked(saved[0]) if saved else Study(distinct([*files, *listed]))
    study = Study(study.files, study.files[-1].name) if listed else study
    Choices.of(choices)
    return study.choose(**choices)


def save_study(study: Study, path: str | os.PathLike[str]) -> None:
    write_whole(path, packed(study))


def is_study(file: File) -> bool:
    return file.name.lower().endswith(SUFFIX) or file.data[30 : 30 + len(MANIFEST)] == MANIFEST.encode()


def distinct(files: list[File]) -> tuple[File, ...]:
    """With no name twice."""
    named: dict[str, File] = {}
    for file in files:
        name = file.name
        while name in named:
            name = f"{len(named) + 1} {name}"
        named[name] = file if name == file.name else File(name, file.data)
    return tuple(named.values())


def packed(study: Study) -> bytes:
    manifest = _Manifest(
        format=FORMAT,
        relcore=VERSION,
        files=[_Source(name=file.name, sha256=file.digest) for file in study.files],
        register_file=study.register,
        example=study.example,
        choices=dict(study.choices),
        settings=study.settings,
        notebook=study.notebook,
    )
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        entries = {MANIFEST: json.dumps(manifest.model_dump(mode="json"), indent=1).encode()}
        for name, data in (entries | {f"files/{n}": file.data for n, file in enumerate(study.files)}).items():
            archive.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED)
    if buffer.tell() > limits.FILE_BYTES or study.size > limits.UNPACKED_BYTES:
        raise RelcoreError("This study is past the limit of 200 MB, or 1 GB unpacked, and would not open again.")
    return buffer.getvalue()


def unpacked(file: File) -> Study:
    limits.require_size(file.name, len(file.data))
    try:
        archive = zipfile.ZipFile(io.BytesIO(file.data))
        if sum(entry.file_size for entry in archive.infolist()) > limits.UNPACKED_BYTES:
            raise RelcoreError(f'"{file.name}" is past the limit of 1 GB unpacked. Save a study of less data.')
        content = json.loads(_entry(archive, MANIFEST, MANIFEST_BYTES))
        if content["format"] > FORMAT:
            raise RelcoreError(
                f'"{file.name}" was saved by a newer Relcore (format {content["format"]}). Update Relcore to open it.'
            )
        manifest = _Manifest.model_validate(content)
        TypeAdapter(Choices).validate_python(manifest.choices)
        Choices.of(manifest.choices)
        files = [
            File(
                PureWindowsPath(source.name).name.strip(".") or "data", _entry(archive, f"files/{n}", limits.FILE_BYTES)
            )
            for n, source in enumerate(manifest.files)
        ]
        if [each.digest for each in files] != [source.sha256 for source in manifest.files]:
            raise ValueError("a source file was altered")
    except RelcoreError:
        raise
    except (
        zipfile.BadZipFile,
        zlib.error,
        ValueError,
        LookupError,
        TypeError,
        OSError,
        RuntimeError,
        EOFError,
    ) as error:
        reason = complaint(error) if isinstance(error, ValidationError) else str(error).strip("\"'")
        raise RelcoreError(f'"{file.name}" is damaged, or is no study ({reason}). Open another copy of it.') from error
    example = manifest.example if manifest.example in EXAMPLES else None
    return Study(
        distinct(files), manifest.register_file, manifest.choices, manifest.settings, example, manifest.notebook
    )


def _entry(archive: zipfile.ZipFile, name: str, most: int) -> bytes:
    if (size := archive.getinfo(name).file_size) > most:
        raise ValueError(f"{name} is past the limit of {most >> 20} MB")
    with archive.open(name) as stream:
        return stream.read(size)


def _files(sources: Sources, stem: str = "table") -> list[File]:
    return [
        File(f"{stem}.csv", each.to_csv(index=any(each.index.names)).encode())
        if isinstance(each, pd.DataFrame)
        else each
        for each in load(sources)
    ]
