"""Units of age."""

UNSTATED = "time units"

DAYS_IN = {
    "seconds": 1 / 86400,
    "minutes": 1 / 1440,
    "hours": 1 / 24,
    "days": 1.0,
    "weeks": 7.0,
    "months": 365.25 / 12,
    "thousand hours": 1000 / 24,
    "years": 365.25,
}

_SPELLINGS = {
    "seconds": "s sec secs second sekunden segundos",
    "minutes": "min mins minute minuten minutos",
    "hours": "h hr hrs hour std stunden betriebsstunden horas heures",
    "days": "d day tag tage dia dias jours",
    "weeks": "wk week wochen semanas",
    "months": "month monate meses mois",
    "thousand hours": "kh khours",
    "years": "y yr yrs year jahre anos annees",
    "miles": "mi mile mileage",
    "km": "kilometres kilometers kilometer",
    "cycles": "cycle zyklen ciclos",
}
UNIT_NAMED = {word: unit for unit, words in _SPELLINGS.items() for word in [unit, *words.split()]}


def standard_unit(name: str) -> str:
    """Our spelling of a unit that we know; any other name as it is."""
    return UNIT_NAMED.get(name.strip().lower(), name.strip())


def one(unit: str) -> str:
    """The unit as it reads after "per"."""
    return unit[:-1] if unit == UNSTATED or (unit[:-1] in UNIT_NAMED and unit.endswith("s")) else unit
