"""Numbers and lists as a person would write them."""

import math
from collections.abc import Iterable


def number(value: float, digits: int = 3) -> str:
    """`value` to so many significant digits, with no exponent at everyday sizes."""
    if math.isnan(value):
        return "unknown"
    if math.isinf(value):
        return "infinite" if value > 0 else "minus infinity"
    if value == 0:
        return "0"
    value = rounded(value, digits)
    magnitude = math.floor(math.log10(abs(value)))
    if not -5 < magnitude < 9:
        return f"{value:.{digits - 1}e}"
    return f"{value:,.{max(digits - 1 - magnitude, 0)}f}"


def span(lower: float, upper: float, *, digits: int = 2) -> str:
    """An interval, with as many more digits as it takes to tell its ends apart."""
    while digits < 5 and lower != upper and number(lower, digits) == number(upper, digits):
        digits += 1
    return f"{number(lower, digits)} to {number(upper, digits)}"


def rounded(value: float, digits: int = 1) -> float:
    return float(f"{value:.{digits}g}")


def percent(share: float) -> str:
    if 0 < share < 0.0005 or 0.9995 <= share < 1:
        return "under 0.1%" if share < 0.5 else "over 99.9%"
    return f"{share:.1%}" if 0 < abs(share) < 0.02 or 0.98 < share < 1 else f"{share:.0%}"


def chance(share: float) -> str:
    """A share of a few hundred draws, which can never show certainty."""
    return "over 99%" if share > 0.99 else "under 1%" if share < 0.01 else f"{share:.0%}"


def p_value(p: float) -> str:
    return "p < 0.001" if p < 0.001 else f"p = {number(p, 2)}"


def count(n: float, noun: str, plural: str | None = None) -> str:
    return f"{n:,.0f} {noun if n == 1 else plural or noun + 's'}"


def listing(items: Iterable[object], most: int = 6, last: str = "and") -> str:
    """Such as "a, b and c", or "a, b and 7 more"."""
    names = [str(item) for item in items]
    if len(names) > most + 1:
        names = [*names[:most], f"{len(names) - most:,} more"]
    return f" {last} ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))


def quoted(items: Iterable[object], most: int = 6) -> str:
    return listing((f'"{item}"' for item in items), most)
