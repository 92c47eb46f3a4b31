"""The table `exposure`: a row for each row of the exposure files."""

from ...reading.cells.numbers import WIDE
from ...reading.fields import Field, label_fields
from ...reading.reader import Reader
from ...reading.row_faults import note_blanks, note_rows, refuse_rows
from ...study import findings
from ...study.database import Database
from ...study.sources import Exposure
from .figures import read_with_sums, summed_fields, term_columns, term_fields, title
from .identities import Identities
from .storing import store_rows
from .wide_exposure import read_wide

_COVER_YEARS = 50
_MANY_ROWS = 20
_OPEN_END = "date '2099-12-31'"
_SUMS = ("premium", "loss", "claim_count")


def read_exposure(
    reader: Reader, source: Exposure, levels: list[Field], *, has_claims: bool
) -> None:
    """Creates the view `read_exposure`."""
    fields = [
        *label_fields("class", source.risk_class, "class"),
        *label_fields("parent", source.parents, "parents"),
        *label_fields("risk", source.risk, "risk"),
        *label_fields("key", source.key, "key"),
    ]
    if source.layout == "wide":
        read_wide(reader, source, [*fields, *term_fields(source)])
    else:
        if source.period:
            fields.append(Field("period", source.period, "period", "period"))
        for name in source.given("start", "end", "cancelled"):
            fields.append(Field(name, getattr(source, name), "date", name, name == "start"))
        if source.exposure:
            fields.append(Field("exposure", source.exposure, "number", "exposure", has_claims))
        if source.ratio:
            fields.append(Field("ratio", source.ratio, "number", "ratio", False, True))
        sums = {name: getattr(source, name) for name in source.given(*_SUMS)}
        fields += [field for name in sums for field in summed_fields(name, sums[name])]
        read_with_sums(reader, source, "exposure", [*fields, *term_fields(source), *levels], sums)
    _check_figures(reader.db, source, has_claims)
    if source.start:
        _check_dates(reader.db, source)


def store_exposure(db: Database, source: Exposure, identities: Identities) -> None:
    columns = {
        **dict.fromkeys(("period", "cover_start", "cover_end", "cancelled"), "null::varchar"),
        **dict.fromkeys(_SUMS, "null::decimal(18, 4)"),
        "exposure": "1::decimal(18, 4)",
    }
    given = ["file_id", "line", *source.given("period", "cancelled", "exposure", *_SUMS)]
    given += ["period"] * (source.layout == "wide")
    columns |= {name: f'"{name}"' for name in given}
    columns |= identities.of_exposure | term_columns(source)
    if source.start:
        columns["cover_start"] = "start"
    if source.end:
        columns["cover_end"] = f'if("end" < {_OPEN_END}, "end", null)'
    if source.ratio:
        columns["loss"] = f"(ratio::double * {columns['exposure']}::double)::{WIDE}"
    db.project("named_exposure", columns, "read_exposure")
    store_rows(
        db,
        "exposure",
        columns,
        has_loss=bool(source.loss or source.ratio),
        has_counts=bool(source.claim_count),
        has_periods=source.has_periods,
    )


def _check_figures(db: Database, source: Exposure, has_claims: bool) -> None:
    view, exposure = "read_exposure", "exposure" if source.exposure else "1"
    losses = {"ratio": source.ratio or ""} if source.ratio else {}
    losses |= {name: title(getattr(source, name)) for name in source.given("loss", "claim_count")}
    missing = "the value is missing. Write 0 for nil, or remove the row."
    for name, header in losses.items():
        # No claims cost nothing, and an average claim of none is often left blank.
        none = "claim_count = 0" if source.claim_count and name != "claim_count" else "false"
        blank = f"{name} is null and {exposure} <> 0"
        if none == "false" and name != "ratio" and _is_blank_for_nil(db, name):
            note_blanks(db, view, blank, header, "Most are, and none is 0, so it is read as 0.")
            continue
        refuse_rows(db, view, f"{blank} and not coalesce({none}, false)", header, missing)
        refuse_rows(db, view, f"{exposure} is null and {name} <> 0", source.exposure, missing)
        if none != "false":
            note_blanks(db, view, blank, header, "They have no claims, so it is 0.", "info")
    if source.claim_count:
        negative = "a count cannot be negative. Correct it."
        refuse_rows(db, view, "claim_count < 0", losses["claim_count"], negative)
    if source.exposure and not has_claims:
        outcome = "Those rows are no observations."
        note_blanks(db, view, "exposure is null", source.exposure, outcome)
    elif not (source.exposure or source.start or source.layout == "wide"):
        message = "No exposure is set under [exposure], so each row counts as one unit."
        findings.add(db, "warning", "unit_exposure", message)
    if source.premium:
        outcome = "Current rates come from the other rows."
        note_blanks(
            db, view, f"premium is null and {exposure} <> 0", title(source.premium), outcome
        )
    if source.premium and (source.exposure or not source.start):
        message = (
            "The premium is negative and the exposure positive in {rows}, the first here. Both "
            "count. If they reverse other rows, their exposure must be negative too."
        )
        note_rows(
            db, view, f"premium < 0 and {exposure} > 0", "warning", "negative_premium", message
        )


def _is_blank_for_nil(db: Database, column: str) -> bool:
    """As in a list of policies, where only those with a claim have an amount."""
    rows, filled, nil = db.execute(
        f"select count(*), count({column}), count_if({column} = 0) from read_exposure"
    )[0]
    return rows >= _MANY_ROWS and 0 < filled < rows / 2 and not nil


def _check_dates(db: Database, source: Exposure) -> None:
    view = "read_exposure"
    no_start = "that stands for no date. Give the cover's start."
    refuse_rows(db, view, "year(start) <= 1900", source.start, no_start)
    message = "cover ends before it starts: the year 99 is 1999. For open cover, leave it blank."
    refuse_rows(db, view, """"end" < start and "end" = date '1999-12-31'""", source.end, message)
    backwards = "cover ends before it starts. Correct the dates."
    refuse_rows(db, view, '"end" < start', source.end, backwards)
    message = (
        f"cover runs over {_COVER_YEARS} years. "
        "Give the end of the term that the row's figures are for, or none if it is open."
    )
    long = f'"end" < {_OPEN_END} and "end" - start > {_COVER_YEARS * 366}'
    refuse_rows(db, view, long, source.end, message)
    is_open = f'coalesce("end" >= {_OPEN_END}, true)'
    amounts = source.premium or (source.exposure and source.exposure_per == "term")
    message = "Cover has no end in {rows}, the first here, and runs to the valuation date."
    message += " Their premium and exposure are taken as those of a year." * bool(amounts)
    note_rows(db, view, is_open, "warning" if amounts else "info", "open_cover", message)
    if source.cancelled:
        signed = ["exposure"] * bool(source.exposure) + ["premium"] * bool(source.premium)
        written = "".join(f" and coalesce({name}, 0) >= 0" for name in signed)
        message = (
            "Cover is cancelled on its first day in {rows}, the first here, and earns nothing."
        )
        note_rows(db, view, f"cancelled = start{written}", "info", "cancellations", message)
        message = (
            "Cover is cancelled before it starts in {rows}, the first here, and earns nothing. "
            "If that date stands for none, leave it blank."
        )
        note_rows(db, view, f"cancelled < start{written}", "warning", "cancellations", message)
