"""One reading of the tables: what the choices say, and the first guess for all that they leave open."""

from dataclasses import dataclass, field, replace
from functools import partial

from relcore.core.cautions import Severity
from relcore.core.errors import RelcoreError
from relcore.core.words import quoted
from relcore.ingest.checks.shifted_rows import set_aside_shifted_rows
from relcore.ingest.checks.signs import log_cautions
from relcore.ingest.choices import LAYOUTS, Choices
from relcore.ingest.detection.layout import guess_layout
from relcore.ingest.detection.overlays import assign_overlays, holds_costs
from relcore.ingest.detection.register import joining_columns
from relcore.ingest.detection.roles import OVERLAYS, ROLES_OF, Guesser
from relcore.ingest.detection.tables import Arrangement, Tables
from relcore.ingest.layouts.costs import note_costs
from relcore.ingest.layouts.dated_lives import assign_log_roles, given_by_dates
from relcore.ingest.layouts.durations import read_durations
from relcore.ingest.layouts.inspections import fleet_of_exact_lives, read_inspections
from relcore.ingest.layouts.ledger import ledger_of_log
from relcore.ingest.layouts.lifetimes import read_lives
from relcore.ingest.layouts.log import Log, understand_log
from relcore.ingest.layouts.log_fleet import fleet_of
from relcore.ingest.layouts.log_repairs import add_repair_times, repairs_of
from relcore.ingest.layouts.observation import ObservationPeriods
from relcore.ingest.layouts.orders import classes_of, hours_down, orders_of
from relcore.ingest.layouts.outages import merge_orders
from relcore.ingest.layouts.tallies import as_lives, as_single_units, is_tallied
from relcore.ingest.layouts.totals import read_totals
from relcore.ingest.layouts.undated import add_orders_to_repairs, read_undated
from relcore.ingest.layouts.wide import as_log
from relcore.ingest.reading import Reading, Trace, trace_of
from relcore.ingest.sheet import Sheet
from relcore.ingest.values.vocabulary import header_score
from relcore.records.counts import counts_of

_ROLES_OF_EITHER_TABLE = ("installed", "start", "end", "size")
_REGISTER_ROLES = (*_ROLES_OF_EITHER_TABLE, "register_asset")


@dataclass
class Draft:
    """A reading as far as it got, with the rows behind it where they make a log."""

    reading: Reading = field(default_factory=Reading)
    log: Log | None = None
    periods: ObservationPeriods | None = None
    costed: Sheet | None = None
    """The sheet from which the orders take their costs."""

    @property
    def trace(self) -> Trace:
        return trace_of(self.reading)


def build(
    tables: Tables, choices: Choices, *, wanted: str | None, on_sample: bool = False, in_outline: bool = False
) -> Draft:
    """Read without refusing: what stopped the reading is left in its trace, beside what was understood by then.

    `wanted` is "fleet", "lifetimes", "repairs" or "counts", or None for all the records that the data allows.
    To weigh a reading it is enough to make it `on_sample` of a long table, and `in_outline`, without covariates.
    """
    draft = Draft()
    trace = draft.trace
    trace.choices = choices
    try:
        arrangement = tables.arranged(choices.sheet_uses)
        sheet, register = _open_sheets(arrangement.sample if on_sample else arrangement, choices, trace)
        trace.in_outline = in_outline
        _read_sheets(sheet, register, draft, wanted=wanted)
    except RelcoreError as problem:
        trace.problem = problem.with_traceback(None)
    return draft


def _open_sheets(arrangement: Arrangement, choices: Choices, trace: Trace) -> tuple[Sheet, Sheet | None]:
    records = arrangement.records
    if arrangement.unused:
        names = quoted(name for table in arrangement.unused for name in table.names)
        trace.caution(
            f'{names} was not used: its columns match neither "{records.names[0]}" nor a register.',
            "unused_table",
            Severity.WORTH_KNOWING,
        )
    if not records.has_header:
        trace.assume("The first row looks like data, so the table is taken to have no header.", "no_header")
    sheet = Sheet(records, choices, meaning_of_file=arrangement.meaning_of_file)
    register = None if arrangement.register is None else Sheet(arrangement.register, choices)
    _open_accounts(sheet, register, trace)
    return sheet, register


def _open_accounts(sheet: Sheet, register: Sheet | None, trace: Trace) -> None:
    trace.sheets = [sheet]
    trace.accounts["records"] = sheet.account
    if register:
        trace.sheets.append(register)
        trace.accounts["register"] = register.account
    for member in trace.sheets:
        member.peers = trace.sheets


def _read_sheets(sheet: Sheet, register: Sheet | None, draft: Draft, *, wanted: str | None) -> None:
    reading = draft.reading
    trace = draft.trace
    layout = sheet.choices.layout or guess_layout(sheet, wanted, has_register=register is not None)
    reading.layout = layout
    if layout in ("columns", "rows"):
        sheet = as_log(sheet, trace, by_rows=layout == "rows")
        _open_accounts(sheet, register, trace)
    else:
        set_aside_shifted_rows(sheet)
    if register and layout not in ("log", "orders", "columns", "rows"):
        raise RelcoreError(f"A register goes with a log, and this file holds {LAYOUTS[layout].lower()}. Remove it.")
    # A wide table's own roles are fixed by its shape, which leaves those of the register.
    _assign_told_roles(sheet, register, ROLES_OF.get(layout, _REGISTER_ROLES))

    if layout == "repairs":
        _read_repairs(sheet, draft, wanted=wanted)
    elif layout == "orders":
        _join_register(sheet, register)
        draft.log = read_undated(sheet, register, trace)
        draft.costed = sheet
        trace.assume("No column holds dates, so the orders can be ranked, but give no rates or lives.", "no_dates")
    elif layout == "counts":
        Guesser(sheet).counts()
        reading.counts = read_totals(sheet, trace)
    elif layout in ("lifetimes", "inspections"):
        _read_lives(sheet, draft)
    else:
        _guess_log_roles(sheet, register, trace)
        _read_log(sheet, register, draft, layout=layout, wanted=wanted)
    if reading.fleet and wanted in (None, "counts") and not trace.in_outline:
        reading.counts = counts_of(reading.fleet)


def _assign_told_roles(sheet: Sheet, register: Sheet | None, roles: tuple[str, ...]) -> None:
    for role in roles:
        names = sheet.choices.columns_for(role)
        if not names or role in OVERLAYS:
            continue
        holder = sheet
        if register and register.table.find(names[0]):
            # Only the register can tell when the assets were installed that never failed.
            is_theirs = role in ("register_asset", "installed") or not sheet.table.find(names[0])
            if role in _REGISTER_ROLES and is_theirs:
                holder = register
        holder.roles[role] = holder.told_column(role)


def _read_repairs(sheet: Sheet, draft: Draft, *, wanted: str | None) -> None:
    Guesser(sheet).repairs()
    draft.reading.repairs = read_durations(sheet, draft.trace)
    has_costs = sheet.choices.cost or (sheet.choices.cost is None and any(map(holds_costs, sheet.spare_columns())))
    if has_costs and wanted is None and "repair" not in sheet.roles and not draft.trace.in_outline:
        draft.costed = add_orders_to_repairs(sheet, draft.trace)


def _read_lives(sheet: Sheet, draft: Draft) -> None:
    reading = draft.reading
    trace = draft.trace
    if is_tallied(sheet):
        Guesser(sheet).age_of_lives()
        sheet = as_lives(sheet, trace)
        _open_accounts(sheet, None, trace)
    if reading.layout == "inspections":
        Guesser(sheet).inspections()
        trace.lifetimes = read_inspections(sheet, trace)
        reading.fleet = fleet_of_exact_lives(trace.lifetimes)
    elif given_by_dates(sheet):
        guesser = Guesser(sheet)
        guesser.give("quantity", guesser.free("number"), ask=False)
        if "quantity" in sheet.roles:
            sheet = as_single_units(sheet, trace)
            _open_accounts(sheet, None, trace)
        assign_log_roles(sheet)
        log = _understood(sheet, None, draft, layout="lifetimes")
        _add_fleet(log, draft)
    else:
        Guesser(sheet).lifetimes()
        reading.fleet = read_lives(sheet, trace)


def _join_register(sheet: Sheet, register: Sheet | None) -> None:
    if register:
        sheet.roles["asset"], register.roles["register_asset"] = joining_columns(
            log=sheet.table,
            register=register.table,
            asset=sheet.roles.get("asset"),
            key=register.roles.get("register_asset"),
        )


def _guess_log_roles(sheet: Sheet, register: Sheet | None, trace: Trace) -> None:
    _join_register(sheet, register)
    Guesser(sheet).log()
    time = sheet.require("time")
    if register:
        Guesser(register).register(sheet.is_dated(time))
    if sheet.choices.gaps is None and header_score(time.name, "gap") and not sheet.is_dated(time):
        sheet.choices = replace(sheet.choices, gaps=True)
        trace.assume(f'"{time.name}" is taken to hold the gaps between failures, in their order.', "times_are_gaps")


def _understood(sheet: Sheet, register: Sheet | None, draft: Draft, *, layout: str) -> Log:
    trace = draft.trace
    log = understand_log(sheet, register, trace, layout=layout)
    assign_overlays(log.assets)
    note_costs(sheet, trace)
    add_repair_times(log)
    log.hours_down = hours_down(log)
    trace.list_orders = partial(orders_of, log)
    trace.list_classes = partial(classes_of, log)
    draft.log = log
    draft.costed = sheet
    return log


def _read_log(sheet: Sheet, register: Sheet | None, draft: Draft, *, layout: str, wanted: str | None) -> None:
    reading = draft.reading
    trace = draft.trace
    log = _understood(sheet, register, draft, layout=layout)
    merge_orders(log, trace)
    if not trace.in_outline:
        trace.cautions.extend(log_cautions(log))
    holds_repairs = log.finish is not None or log.duration is not None
    if holds_repairs and wanted in (None, "repairs"):
        reading.repairs = repairs_of(log, trace)
    if wanted != "repairs":
        _add_fleet(log, draft)


def _add_fleet(log: Log, draft: Draft) -> None:
    fleet, draft.periods = fleet_of(log, draft.trace)
    draft.reading.fleet = fleet
    draft.trace.list_ledger = partial(ledger_of_log, log, draft.periods, fleet)
