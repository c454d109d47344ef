"""Money as people write it: "R$ 3.997,00", "$1,200.50", "1 200,50 €", "EUR 30", and "(120.00)" for a credit."""

import re

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from relcore.core.arrays import Array
from relcore.ingest.values.numerals import decimal_votes, matches, parse_plain_numbers

# Any three capitals would make money of "PMP 12", so the codes are listed.
_CODES = (
    "AED ARS AUD BDT BGN BHD BOB BRL CAD CHF CLP CNY COP CZK DKK DZD EGP EUR GBP GHS HKD HUF IDR ILS INR IQD ISK JPY "
    "KES KRW KWD KZT LKR MAD MXN MYR NGN NOK NZD OMR PEN PHP PKR PLN QAR RMB RON RSD RUB SAR SEK SGD THB TND TRY TWD "
    "TZS UAH USD UYU VND XAF XOF ZAR ZMW"
)
_NAMES = r"Rp|Rs|RM|Fr|Ft|[Kk]r|zł|Kč|lei|[Ee]uros?|EURO|[Ee]ur|usd|[Dd]ollars?|reais|pesos|rupiah|円|元"
_CURRENCY = rf"[A-Z]{{0,3}}[$€£¥₹₩₽₺₫₱₦₪₴฿]|{_CODES.replace(' ', '|')}|{_NAMES}"
_SIGNS = r"[-+−–( ]*"
_CURRENCY_FIRST = rf"^({_SIGNS})({_CURRENCY})(?:\. |\.?)({_SIGNS}\d.*| *- *)$"
_CURRENCY_LAST = rf"^({_SIGNS}\d[-\d.,'’ )]*?) ?({_CURRENCY})\.?([-) ]*)$"
_PRICE = re.compile(f"{_CURRENCY_FIRST}|{_CURRENCY_LAST}")

# The signs and names that mean one currency only. A "$" or a "kr" may be any of several.
_CODE_OF = {"€": "EUR", "euro": "EUR", "euros": "EUR", "£": "GBP", "us$": "USD", "r$": "BRL", "reais": "BRL"}
_CODE_OF |= {"₹": "INR", "rp": "IDR", "rupiah": "IDR", "zł": "PLN", "kč": "CZK", "dollar": "$", "dollars": "$"}
_CURRENCY_IN_HEADER = re.compile(rf"(?:^|[ _(\[])({_CURRENCY})(?:$|[ _)\]])")

# Patterns and their replacements, which leave a plain number once the currency is gone. They apply in this order.
_TIDYING = {
    r"^ *- *$": "0",  # An accountant's "$ -".
    r"[.,]--?( |$)": "",  # "120,-" has no cents.
    r"^ *(?:[-−–] *(.*)|\( *(.*?) *\)|(.*?) *(?:-|CR))$": r"-\1\2\3",
    r"^(-?\d\d?),(\d\d),(?:(\d\d),)?(\d{3}(?:\.\d+)?)$": r"\1\2\3\4",  # India groups digits as in 12,50,000.
    "’": "'",
}


def parse_money(texts: pa.Array, decimal: str | None = None, *, typed: bool = False) -> Array:
    """The amounts, with credits negative; NaN where a text is no money. A plain number is money too.

    Without `decimal`, the amounts themselves tell the mark. `typed` says that plain numbers were stored as numbers.
    """
    texts = _with_plain_spaces(texts)
    amounts = pc.replace_substring_regex(texts, _CURRENCY_FIRST, r"\1\3")
    amounts = pc.replace_substring_regex(amounts, _CURRENCY_LAST, r"\1\3")
    is_stored = matches(texts, r"^-?[\d.e+-]+$") & typed
    for pattern, replacement in _TIDYING.items():
        amounts = pc.utf8_trim_whitespace(pc.replace_substring_regex(amounts, pattern, replacement))
    mark = decimal or _decimal_mark(amounts.filter(~is_stored))
    values = parse_plain_numbers(amounts, mark)
    if is_stored.any():
        return np.where(is_stored, parse_plain_numbers(amounts, "."), values)
    return values


def currencies_in(texts: pa.Array) -> tuple[str, ...]:
    """The distinct marks of currency, as they are written."""
    texts = _with_plain_spaces(texts.filter(matches(texts, r"[^-\d.,]")))
    marks: set[str] = set()
    for pattern in (_CURRENCY_FIRST, _CURRENCY_LAST):
        priced = texts.filter(matches(texts, pattern))
        marks.update(pc.unique(pc.replace_substring_regex(priced, pattern, r"\2")).to_pylist())
    return tuple(sorted(marks))


def currency_of_each(texts: pa.Array) -> pd.api.extensions.ExtensionArray:
    """The currency that each text states, as `standard_currency` names it, or a blank."""
    texts = _with_plain_spaces(texts)
    marks = pa.nulls(len(texts), texts.type)
    for pattern in (_CURRENCY_LAST, _CURRENCY_FIRST):
        marks = pc.if_else(matches(texts, pattern), pc.replace_substring_regex(texts, pattern, r"\2"), marks)
    codes, distinct = pd.factorize(pd.array(marks, dtype="str"))
    return pd.array([standard_currency(mark) for mark in distinct], dtype="str").take(codes, allow_fill=True)


def standard_currency(mark: str) -> str:
    """One name for all the ways of writing a currency, such as "EUR" for "€"; empty if the text is no currency."""
    if mark.upper() in _CODES.split():
        return mark.upper()
    return _CODE_OF.get(mark.lower(), mark) if re.fullmatch(_CURRENCY, mark) else ""


def currency_in_header(header: str) -> str:
    found = _CURRENCY_IN_HEADER.search(header)
    return standard_currency(found[1]) if found else ""


def has_currency(text: str) -> bool:
    """Whether this one text is an amount with its currency."""
    return _PRICE.match(" ".join(text.split())) is not None


def _with_plain_spaces(texts: pa.Array) -> pa.Array:
    return pc.replace_substring_regex(texts, "[\\s\u00a0\u202f\u2009]+", " ")


def _decimal_mark(amounts: pa.Array) -> str:
    """Where every amount reads either way, as 3.997 does, the mark groups thousands: prices have two decimals."""
    points, commas, ambiguous = decimal_votes(amounts)
    if points == commas and ambiguous:
        return "," if "." in ambiguous else "."
    return "," if commas > points else "."
