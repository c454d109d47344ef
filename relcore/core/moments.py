"""A date as a program gives it."""

import re
from datetime import date
from typing import Any

import numpy as np
import pandas as pd

from relcore.core.errors import RelcoreError

_YEAR_FIRST = r"\s*\d{4}(\D.*|\d{4})?"


def as_date(value: Any, name: str) -> pd.Timestamp:
    """A text must begin with the year, since 01/02/2020 reads two ways. A date with a time zone is taken to UTC."""
    is_clear = isinstance(value, date | np.datetime64) or (isinstance(value, str) and re.fullmatch(_YEAR_FIRST, value))
    moment = pd.to_datetime(value, errors="coerce", utc=True) if is_clear else pd.NaT
    if pd.isna(moment):
        raise RelcoreError(f'{name} is "{value}", which is no clear date. Write it like 2020-01-31.')
    return moment.tz_localize(None)
