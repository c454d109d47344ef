"""From bytes to text. Fixed rules find the encoding, since statistical guessers do worse on short files."""

import codecs

from relcore.core.errors import RelcoreError

# UTF-32 comes first, because its little-endian mark begins with that of UTF-16.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "UTF-32",
    codecs.BOM_UTF32_BE: "UTF-32",
    codecs.BOM_UTF16_LE: "UTF-16",
    codecs.BOM_UTF16_BE: "UTF-16",
}

# In UTF-16 every second byte of Western text is zero, which the first line or two already show.
_SNIFFED_BYTES = 200
_LEAST_ZERO_SHARE_OF_HIGH_BYTES = 0.7
# With many more zeros than one byte in two, the file is binary.
_MOST_ZERO_SHARE_OF_ALL_BYTES = 0.6

# Windows-1252 read as UTF-8 fails at nearly every accent. Where far fewer fail, the file is UTF-8 with stray bytes.
_MOST_STRAY_SHARE_OF_ACCENTS = 0.25

_OPENING_BYTES = 400
_BYTES_OF_MARKS = b"\xef\xbb\xbf\xfe\xff"


def opening_bytes(data: bytes) -> bytes:
    """How a file begins, with Western text as in ASCII whatever its encoding."""
    return data[:_OPENING_BYTES].replace(b"\x00", b"").lstrip(_BYTES_OF_MARKS)


def decode(name: str, data: bytes, chosen: str | None) -> tuple[str, str]:
    """The text of the file `name`, and the encoding that it was read in. `chosen` is the user's choice, if any."""
    encoding = chosen or _marked_encoding(data) or _unmarked_utf16(data)
    if not encoding:
        return _decode_by_trial(data)
    try:
        return data.decode(encoding), encoding
    except UnicodeError:
        raise RelcoreError(f'"{name}" is not {encoding} text. Choose another encoding, or save it as UTF-8.') from None
    except LookupError:
        raise RelcoreError(f'There is no encoding "{chosen}". Give one such as "utf-8" or "cp1251".') from None


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if data.startswith(mark):
            return encoding
    return None


def _unmarked_utf16(data: bytes) -> str | None:
    head = data[:_SNIFFED_BYTES]
    if head.count(0) >= len(head) * _MOST_ZERO_SHARE_OF_ALL_BYTES:
        return None
    for encoding, high_bytes in (("UTF-16LE", head[1::2]), ("UTF-16BE", head[0::2])):
        if high_bytes.count(0) > len(high_bytes) * _LEAST_ZERO_SHARE_OF_HIGH_BYTES:
            return encoding
    return None


def _decode_by_trial(data: bytes) -> tuple[str, str]:
    """UTF-8, then Windows-1252, then Latin-1, which accepts any bytes."""
    text = _mostly_utf8(data)
    if text is not None:
        return text, "UTF-8"
    try:
        return data.decode("Windows-1252"), "Windows-1252"
    except UnicodeError:
        return data.decode("Latin-1"), "Latin-1"


def _mostly_utf8(data: bytes) -> str | None:
    """One stray byte must not turn every accent in the file into two wrong letters."""
    try:
        return data.decode("UTF-8")
    except UnicodeError:
        text = data.decode("UTF-8", "replace")
    accents = len(text) - len(text.encode("ascii", "ignore"))
    strays = text.count("\N{REPLACEMENT CHARACTER}")
    return text if strays <= accents * _MOST_STRAY_SHARE_OF_ACCENTS else None
