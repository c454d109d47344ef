"""What the parser of workbooks does not do: bound a sheet first, keep error cells, and find an ods's merged cells."""

import io
import re
import struct
import zipfile
from collections.abc import Iterator, Sequence
from xml.etree import ElementTree

from relcore.ingest.files import limits
from relcore.ingest.files.workbook_cells import Range

# A cell of an xlsx sheet that holds something, with the letters and the digits of its address.
_FILLED_CELL = re.compile(rb'<(?:\w+:)?c [^>]*?\br="([A-Z]+)(\d+)"[^>]*(?<!/)>(?!</)')
_CHUNK_BYTES = 2**22
_XLSX_ERROR = re.compile(rb'(<(?:\w+:)?c [^>]*?\bt=)"e"')
_ODS_ERROR = re.compile(rb'office:string-value=""([^>]*)calcext:value-type="error"')
_ODS_CONTENT = "content.xml"
_ODS_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_XLSX_BOOK = "xl/workbook.xml"
_XLSX_LINKS = "xl/_rels/workbook.xml.rels"

# An xls file is a run of records. These are the types of those that matter here, and the codes of its errors.
_XLS_START = b"\x09\x08\x10\x00\x00\x06\x05\x00"
_BEGIN = 0x0809
_END = 0x000A
_SHEET = 0x0085
_FORMULA = 0x0006
_BOOLEAN_OR_ERROR = 0x0205
_XLS_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}


def sheet_entries(archive: zipfile.ZipFile) -> dict[str, str]:
    """For each sheet of an xlsx workbook, the entry that holds it. Other kinds of workbook give none."""
    if _XLSX_BOOK not in archive.namelist():
        return {}
    targets = {link.get("Id"): link.get("Target", "") for link in ElementTree.fromstring(archive.read(_XLSX_LINKS))}
    entries = {}
    for sheet in ElementTree.fromstring(archive.read(_XLSX_BOOK)).iterfind(".//{*}sheets/{*}sheet"):
        target = next(targets[value] for key, value in sheet.items() if key.endswith("}id"))
        entries[sheet.attrib["name"]] = "xl/" + target.removeprefix("/").removeprefix("xl/")
    return entries


def require_fits(name: str, archive: zipfile.ZipFile, sheets: Sequence[str] = ()) -> None:
    """The limit on unpacked size, of the parts that all sheets share and of the entries `sheets`."""
    counted = [entry for entry in archive.infolist() if entry.filename in sheets or "worksheets/" not in entry.filename]
    limits.require_unpacked_size(name, sum(entry.file_size for entry in counted))


def ready_to_parse(name: str, data: bytes, titles: Sequence[str]) -> bytes:
    """The xlsx or ods workbook with its error cells as text. It is refused if one of these sheets is too large."""
    archive = zipfile.ZipFile(io.BytesIO(data))
    entries = sheet_entries(archive)
    present = {entry.lower(): entry for entry in archive.namelist()}
    wanted = {title: present[entries[title].lower()] for title in titles if title in entries}
    require_fits(name, archive, list(wanted.values()) if entries else archive.namelist())
    changed = {}
    for title, entry in wanted.items():
        xml = archive.read(entry)
        _require_bounded(f"{name}, sheet {title}", xml)
        if b't="e"' in xml:
            changed[entry] = _XLSX_ERROR.sub(rb'\1"str"', xml)
    if _ODS_CONTENT in present and _ODS_ERROR.search(xml := archive.read(_ODS_CONTENT)):
        changed[_ODS_CONTENT] = _ODS_ERROR.sub(rb"\1", xml)
    if not changed:
        return data

    unread = set(entries.values()) - set(wanted.values())
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as copy:
        for entry in set(archive.namelist()) - unread:
            copy.writestr(entry, changed.get(entry) or archive.read(entry))
    return buffer.getvalue()


def _require_bounded(name: str, xml: bytes) -> None:
    """The parser lays out every cell of a sheet's range, so a stray cell far away could exhaust the memory."""
    filled = 0
    rightmost = []
    lowest = []
    for addresses in _addresses(xml):
        filled += len(addresses)
        rightmost.append(max(addresses, key=_from_left))
        lowest.append(max(addresses, key=_from_top))
    if filled:
        right = max(rightmost, key=_from_left)
        bottom = max(lowest, key=_from_top)
        limits.require_cells(
            name,
            rows=int(bottom[1]),
            columns=_column_number(right[0]),
            filled=filled,
            rightmost=b"".join(right).decode(),
            lowest=b"".join(bottom).decode(),
        )


def _addresses(xml: bytes) -> Iterator[list[tuple[bytes, bytes]]]:
    """Those of the filled cells, a part of the sheet at a time."""
    start = 0
    while start < len(xml):
        row_end = xml.find(b"row>", start + _CHUNK_BYTES)
        end = row_end if row_end >= 0 else len(xml)
        if addresses := _FILLED_CELL.findall(xml, start, end):
            yield addresses
        start = end


def _from_left(address: tuple[bytes, bytes]) -> tuple[int, bytes]:
    return len(address[0]), address[0]


def _from_top(address: tuple[bytes, bytes]) -> int:
    return int(address[1])


def _column_number(letters: bytes) -> int:
    """A is 1, and AA is 27."""
    number = 0
    for letter in letters:
        number = 26 * number + letter - ord("A") + 1
    return number


def ods_merged(data: bytes) -> dict[str, list[Range]]:
    """The ranges of merged cells in each sheet of an ods workbook. Other kinds of workbook give none."""
    archive = zipfile.ZipFile(io.BytesIO(data))
    if _ODS_CONTENT not in archive.namelist() or b"-spanned=" not in (xml := archive.read(_ODS_CONTENT)):
        return {}
    sheets = ElementTree.fromstring(xml).iter(f"{_ODS_TABLE}table")
    return {sheet.get(f"{_ODS_TABLE}name", ""): list(_spans(sheet)) for sheet in sheets}


def _spans(sheet: ElementTree.Element) -> Iterator[Range]:
    def number(element: ElementTree.Element, what: str) -> int:
        return int(element.get(f"{_ODS_TABLE}number-{what}", 1))

    top = 0
    for row in sheet.iter(f"{_ODS_TABLE}table-row"):
        left = 0
        for cell in row:
            end = (top + number(cell, "rows-spanned") - 1, left + number(cell, "columns-spanned") - 1)
            if end != (top, left):
                yield (top, left), end
            left += number(cell, "columns-repeated")
        top += number(row, "rows-repeated")


def xls_errors(data: bytes, sheet: int) -> Iterator[tuple[int, int, str]]:
    """The row, column and text of each error cell in the sheet at this place of an xls workbook."""
    book = data.find(_XLS_START)
    if book < 0:
        return
    offsets = [int.from_bytes(body[:4], "little") for kind, body in _records(data, book) if kind == _SHEET]
    if sheet >= len(offsets):
        return
    for kind, body in _records(data, book + offsets[sheet]):
        code = None
        if kind == _BOOLEAN_OR_ERROR and body[7:8] == b"\x01":
            code = body[6]
        elif kind == _FORMULA and body[6:7] == b"\x02" and body[12:14] == b"\xff\xff":
            code = body[8]
        if code in _XLS_ERRORS:
            row, column = struct.unpack_from("<HH", body)
            yield row, column, _XLS_ERRORS[code]


def _records(data: bytes, start: int) -> Iterator[tuple[int, bytes]]:
    """The type and the content of each record, from one that begins a part of the workbook to that part's end."""
    if int.from_bytes(data[start : start + 2], "little") != _BEGIN:
        return
    while start + 4 <= len(data):
        kind, length = struct.unpack_from("<HH", data, start)
        if kind == _END:
            return
        yield kind, data[start + 4 : start + 4 + length]
        start += 4 + length
