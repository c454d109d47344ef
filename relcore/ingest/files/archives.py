"""Files packed in a zip, or compressed with gzip or xz."""

import gzip
import io
import lzma
import zipfile
import zlib
from dataclasses import dataclass, field
from pathlib import PurePosixPath
from typing import IO

from relcore.core.errors import RelcoreError
from relcore.ingest.files import limits
from relcore.ingest.files.sources import File

ZIP_SIGNATURE = b"PK\x03\x04"
STUDY_MANIFEST = "relcore-study.json"
"""The entry that marks a zip as a saved study."""

_EMPTY_ZIP_SIGNATURE = b"PK\x05\x06"
_GZIP_SIGNATURE = b"\x1f\x8b\x08"
_XZ_SIGNATURE = b"\xfd7zXZ\x00"

_JSON_SUFFIXES = {".json", ".jsonl", ".ndjson", ".geojson"}
_TABLE_SUFFIXES = {".csv", ".tsv", ".tab", ".txt", ".dat", ".xlsx", ".xlsm", ".xlsb", ".xls", ".ods", ".parquet"}
_PACKED_SUFFIXES = {".zip", ".gz", ".xz"}
_NOTES = ("readme", "read me", "read_me", "license", "licence")
# What an operating system or a spreadsheet program leaves beside the user's files.
_LITTER = (".", "~$", "__MACOSX", "Thumbs.db", "desktop.ini")
# Python unpacks a zip's other methods without regard to how much was asked for, so no limit could hold.
_ZIP_METHODS = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
_MOST_LAYERS = 3  # Such as a zip of zips of csv.gz.
_CHUNK_BYTES = 2**22
_DAMAGE = (OSError, EOFError, RuntimeError, ValueError, zipfile.BadZipFile, zlib.error, lzma.LZMAError)


@dataclass
class Unpacking:
    """The files that came out of one file. Together they stay within the limit on unpacked size."""

    name: str
    files: list[File] = field(default_factory=list)
    passed_over: list[str] = field(default_factory=list)
    """The members that are no tables, by their names."""
    size: int = 0

    def add(self, file: File, layers: int = 0) -> None:
        is_compressed = file.data.startswith((_GZIP_SIGNATURE, _XZ_SIGNATURE))
        if not is_compressed and not _is_archive(file):
            self.files.append(file)
        elif layers == _MOST_LAYERS:
            raise RelcoreError(f'"{self.name}" is packed too many times over. Unpack it, and give the files inside.')
        elif is_compressed:
            self.add(self._decompressed(file), layers + 1)
        else:
            for member in self._members(file):
                self.add(member, layers + 1)

    def _decompressed(self, file: File) -> File:
        packed = io.BytesIO(file.data)
        name = file.name.removesuffix(".gz").removesuffix(".xz")
        with gzip.open(packed) if file.data.startswith(_GZIP_SIGNATURE) else lzma.open(packed) as stream:
            return File(name, self._read(stream))

    def _members(self, file: File) -> list[File]:
        archive = zipfile.ZipFile(io.BytesIO(file.data))
        entries = [entry for entry in archive.infolist() if not entry.is_dir() and not _is_litter(entry.filename)]
        # Beside other tables, a file of JSON usually describes them.
        tables = _ending_in(_TABLE_SUFFIXES | _PACKED_SUFFIXES, entries) or _ending_in(_JSON_SUFFIXES, entries)
        names = {entry.filename for entry in tables}
        self.passed_over += [entry.filename for entry in entries if entry.filename not in names]
        limits.require_members(self.name, len(self.files) + len(tables))
        limits.require_unpacked_size(self.name, self.size + sum(entry.file_size for entry in tables))
        members = []
        for entry in tables:
            if entry.compress_type not in _ZIP_METHODS:
                raise _cannot_unpack(self.name)
            with archive.open(entry) as stream:
                members.append(File(f"{file.name}/{entry.filename}", self._read(stream)))
        return members

    def _read(self, stream: IO[bytes] | io.BufferedIOBase) -> bytes:
        """Piece by piece, since only unpacking shows how large a file really is."""
        content = io.BytesIO()
        while chunk := stream.read(_CHUNK_BYTES):
            self.size += len(chunk)
            limits.require_unpacked_size(self.name, self.size)
            content.write(chunk)
        return content.getvalue()


def unpack(file: File) -> Unpacking:
    """The files in it, told by its content and not its name. A file that is not packed gives itself."""
    unpacking = Unpacking(file.name)
    try:
        unpacking.add(file)
    except RelcoreError:  # It is a ValueError too.
        raise
    except _DAMAGE as error:
        raise _cannot_unpack(file.name) from error
    if not unpacking.files:
        raise RelcoreError(f'"{file.name}" holds no table. Give CSV, TSV, txt, xlsx, xls, ods, JSON or Parquet files.')
    return unpacking


def _is_archive(file: File) -> bool:
    """Workbooks and saved studies are zips too. A broken zip is left to the reader of workbooks, unless named so."""
    if not file.data.startswith((ZIP_SIGNATURE, _EMPTY_ZIP_SIGNATURE)):
        return False
    try:
        names = zipfile.ZipFile(io.BytesIO(file.data)).namelist()
    except _DAMAGE:
        return file.name.lower().endswith(".zip")
    if STUDY_MANIFEST in names:
        raise RelcoreError(f'"{file.name}" is a saved study. Open it alone, in the app or with open_study.')
    return not any(name in ("[Content_Types].xml", "content.xml") or name.startswith("xl/") for name in names)


def _is_litter(name: str) -> bool:
    return any(part.startswith(_LITTER) for part in PurePosixPath(name).parts)


def _ending_in(suffixes: set[str], entries: list[zipfile.ZipInfo]) -> list[zipfile.ZipInfo]:
    """In the order of their names, and without any notes."""
    paths = {entry: PurePosixPath(entry.filename.lower()) for entry in entries}
    found = [entry for entry, path in paths.items() if path.suffix in suffixes and not path.name.startswith(_NOTES)]
    return sorted(found, key=lambda entry: entry.filename)


def _cannot_unpack(name: str) -> RelcoreError:
    return RelcoreError(
        f'"{name}" could not be unpacked: it may be damaged, locked by a password, or packed in an unusual way. '
        "Unpack it yourself, and give the files inside."
    )
