"""The table `claims`: a row for each row of the claims files."""

from ...reading.fields import Field, Kind, label_fields
from ...reading.labels import PLACEHOLDERS, Spellings
from ...reading.reader import Reader
from ...reading.row_faults import note_blanks, refuse_rows
from ...study import findings
from ...study.database import Database
from ...study.queries import literal
from ...study.settings import Settings
from ...study.sources import Claims
from .figures import read_with_sums, summed_fields, term_columns, term_fields, title
from .identities import Identities
from .storing import store_rows

_KINDS: dict[str, Kind] = {"period": "period", "date": "date", "id": "id", "as_of": "date"}
_STORED_AS = {"id": "claim_id", "date": "loss_date"}
_UNFLAGGED = (
    "",
    "0",
    "0.0",
    "n",
    "no",
    "f",
    "false",
    "none",
    "non",
    "nein",
    "non-cat",
    "noncat",
    "non cat",
)
_AMOUNTS = ("amount", "paid", "reserve", "recoveries")


def read_claims(reader: Reader, source: Claims, *, has_periods: bool) -> None:
    """Creates the view `read_claims`."""
    db, view = reader.db, "read_claims"
    fields = [
        *label_fields("class", source.risk_class, "class"),
        *label_fields("risk", source.risk, "risk"),
        *label_fields("key", source.key, "key"),
    ]
    for name in _kinds_used(source, has_periods):
        required = name != "id" or source.rows != "claims"
        binds = name == "id" and source.rows == "snapshots"
        fields.append(Field(name, getattr(source, name), _KINDS[name], name, required, binds=binds))
    if source.catastrophe:
        fields.append(Field("catastrophe", source.catastrophe, "id", "catastrophe", False))
    sums = {name: getattr(source, name) for name in source.given(*_AMOUNTS)}
    main = "amount" if source.amount else "paid"
    for name, headers in sums.items():
        fields += summed_fields(name, headers, required=name == main and not source.reserve)
    read_with_sums(reader, source, "claims", [*fields, *term_fields(source)], sums)

    if source.reserve:
        message = "paid and reserve are both missing. Write 0 for nil, or remove the row."
        refuse_rows(db, view, "paid is null and reserve is null", title(source.paid), message)
    elif len(sums[main]) > 1:
        message = "the values are all missing. Write 0 for nil, or remove the row."
        refuse_rows(db, view, f"{main} is null", title(sums[main]), message)
    for name in (name for name in sums if name != main or source.reserve):
        note_blanks(db, view, f"{name} is null", title(sums[name]), "It is read as 0.")
    if source.recoveries and db.value(f"select coalesce(sum(recoveries), 0) < 0 from {view}"):
        message = (
            "recoveries are negative overall, so taking them off would add to the losses. "
            "Write them as positive amounts."
        )
        refuse_rows(db, view, "recoveries < 0", title(source.recoveries), message)
    message = "this is too large to be a claim. Correct it."
    for name, headers in sums.items():
        refuse_rows(db, view, f"{name} >= 1e13 or {name} <= -1e13", title(headers), message)
    if db.is_empty(view):
        message = "The claims files have no rows, so there are no losses."
        findings.add(db, "warning", "thin_period", message)


def store_claims(db: Database, settings: Settings, identities: Identities) -> None:
    """With no claims files, the table is empty."""
    source, has_periods = settings.claims, settings.exposure.has_periods
    columns = dict.fromkeys(("file_id", "line", "claim_id", "loss_date", "as_of"), "null")
    columns |= {"period": "null::varchar", "amount": "null::decimal(18, 4)"}
    columns["is_catastrophe"] = _is_catastrophe(source)
    columns |= identities.of_claims | term_columns(source)
    if source:
        present = ("file_id", "line", *_kinds_used(source, has_periods))
        columns |= {_STORED_AS.get(name, name): f'"{name}"' for name in present}
        columns["amount"] = _amount(source)
        columns["claim_id"] = _claim_id(db, source, settings.study.merge_labels)
    db.project("named_claims", columns, "read_claims" if source else "range(0)")
    store_rows(db, "claims", columns, has_periods=has_periods)


def _is_catastrophe(source: Claims | None) -> str:
    """A claim is often flagged some time after its first row."""
    if not (source and source.catastrophe):
        return "false"
    unflagged = ", ".join(map(literal, (*_UNFLAGGED, *PLACEHOLDERS)))
    flagged = f"coalesce(lower(trim(catastrophe)) not in ({unflagged}), false)"
    if source.rows == "claims":
        return flagged
    return f"id in (select id from read_claims where {flagged})"


def _kinds_used(source: Claims, has_periods: bool) -> list[str]:
    """Where the exposure has one period, every claim is in it."""
    return [name for name in source.given(*_KINDS) if has_periods or name in ("id", "as_of")]


def _amount(source: Claims) -> str:
    signs = {"amount": "+", "paid": "+", "reserve": "+", "recoveries": "-"}
    given = source.given(*signs)
    return given[0] if len(given) == 1 else " ".join(f"{signs[n]} coalesce({n}, 0)" for n in given)


def _claim_id(db: Database, source: Claims, merge_labels: bool) -> str:
    if source.id is None:
        return "null"
    if source.rows == "claims":
        missing = ", ".join(map(literal, ("", *PLACEHOLDERS)))
        return f"if(lower(trim(id)) in ({missing}), null, trim(id))"
    # The id decides what is added up, so its spellings matter.
    return Spellings(db, "id", [("read_claims", "id")], merge_case=merge_labels).applied("id")
