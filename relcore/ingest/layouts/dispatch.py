"""Settle a table's layout and the roles of its columns, and hand it to that layout's reader."""

from dataclasses import replace

from relcore.core.errors import RelcoreError
from relcore.ingest.checks.shifted_rows import set_aside_shifted_rows
from relcore.ingest.checks.signs import log_cautions
from relcore.ingest.choices import LAYOUTS
from relcore.ingest.detection.layout import guess_layout
from relcore.ingest.detection.register import joining_columns
from relcore.ingest.detection.roles import ROLES_OF, Guesser
from relcore.ingest.layouts.dated_lives import assign_log_roles, given_by_dates
from relcore.ingest.layouts.durations import read_durations
from relcore.ingest.layouts.lifetimes import read_lifetimes
from relcore.ingest.layouts.log import understand_log
from relcore.ingest.layouts.log_fleet import fleet_of
from relcore.ingest.layouts.log_repairs import repairs_of
from relcore.ingest.layouts.outages import merge_orders
from relcore.ingest.layouts.totals import read_totals
from relcore.ingest.layouts.wide import as_log
from relcore.ingest.reading import Reading, Trace, trace_of
from relcore.ingest.sheet import Sheet
from relcore.ingest.values.vocabulary import header_score
from relcore.records.counts import counts_of

_ROLES_OF_EITHER_TABLE = ("installed", "start", "end", "size")
_REGISTER_ROLES = (*_ROLES_OF_EITHER_TABLE, "register_asset")


def read_sheets(sheet: Sheet, register: Sheet | None, reading: Reading, *, wanted: str | None) -> None:
    """Fill `reading` step by step, so that it keeps what was understood if a later step refuses."""
    trace = trace_of(reading)
    _open_accounts(sheet, register, trace)
    layout = sheet.choices.layout or guess_layout(sheet, wanted, has_register=register is not None)
    reading.layout = layout
    if layout in ("columns", "rows"):
        sheet = as_log(sheet, trace, by_rows=layout == "rows")
        _open_accounts(sheet, register, trace)
    else:
        set_aside_shifted_rows(sheet)
    if register and layout in ("lifetimes", "repairs", "counts"):
        raise RelcoreError(f"A register goes with a log, and this file holds {LAYOUTS[layout].lower()}. Remove it.")
    # A wide table's own roles are fixed by its shape, which leaves those of the register.
    _assign_told_roles(sheet, register, ROLES_OF.get(layout, _REGISTER_ROLES))

    if layout == "repairs":
        Guesser(sheet).repairs()
        reading.repairs = read_durations(sheet, trace)
    elif layout == "counts":
        Guesser(sheet).counts()
        reading.counts = read_totals(sheet, trace)
    elif layout == "lifetimes" and given_by_dates(sheet):
        assign_log_roles(sheet)
        reading.fleet = fleet_of(understand_log(sheet, None, trace, layout=layout), trace)
    elif layout == "lifetimes":
        Guesser(sheet).lifetimes()
        reading.fleet = read_lifetimes(sheet, trace)
    else:
        _guess_log_roles(sheet, register, trace)
        _read_log(sheet, register, reading, layout=layout, wanted=wanted)
    if reading.fleet and wanted != "fleet":
        reading.counts = counts_of(reading.fleet)


def _open_accounts(sheet: Sheet, register: Sheet | None, trace: Trace) -> None:
    trace.sheets = [sheet]
    trace.accounts["records"] = sheet.account
    if register:
        trace.sheets.append(register)
        trace.accounts["register"] = register.account
    for member in trace.sheets:
        member.peers = trace.sheets


def _assign_told_roles(sheet: Sheet, register: Sheet | None, roles: tuple[str, ...]) -> None:
    for role in roles:
        name = getattr(sheet.choices, role)
        if not name:
            continue
        holder = sheet
        if register and register.table.find(name):
            only_there = not sheet.table.find(name)
            if role == "register_asset" or (role in _ROLES_OF_EITHER_TABLE and only_there):
                holder = register
        holder.roles[role] = holder.column(name, role)


def _guess_log_roles(sheet: Sheet, register: Sheet | None, trace: Trace) -> None:
    if register:
        sheet.roles["asset"], register.roles["register_asset"] = joining_columns(
            log=sheet.table,
            register=register.table,
            asset=sheet.roles.get("asset"),
            key=register.roles.get("register_asset"),
        )
    Guesser(sheet).log()
    time = sheet.require("time")
    if register:
        Guesser(register).register(sheet.is_dated(time))
    if sheet.choices.gaps is None and header_score(time.name, "gap") and not sheet.is_dated(time):
        sheet.choices = replace(sheet.choices, gaps=True)
        trace.assume(f'"{time.name}" is taken to hold the gaps between failures, in their order.', "times_are_gaps")


def _read_log(sheet: Sheet, register: Sheet | None, reading: Reading, *, layout: str, wanted: str | None) -> None:
    trace = trace_of(reading)
    log = understand_log(sheet, register, trace, layout=layout)
    merge_orders(log, trace)
    trace.cautions.extend(log_cautions(log))
    holds_repairs = log.finish is not None or log.duration is not None
    if holds_repairs and wanted in (None, "repairs"):
        reading.repairs = repairs_of(log, trace)
    if wanted != "repairs":
        reading.fleet = fleet_of(log, trace)
