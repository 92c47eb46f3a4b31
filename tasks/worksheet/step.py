"""Writing a page for each of some risks. A page names no other risk, so a broker may have it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from ...reading.labels import label_key
from ...study.database import Database, Row
from ...study.errors import UserError, suggestion
from ...study.facts import Facts
from ...study.settings_file import Study
from ...study.slugs import slugs
from ...study.stored_run import StoredRun, rate_rows
from ..report.pages import Pages, logo_address
from ..report.pdf import require_pango, to_pdfs
from ..report.results import formats_of, renewing_book
from .account import read_account
from .workings import modifier_lines, premium_lines


@dataclass(frozen=True)
class Written:
    files: list[Path]
    remarks: list[str]


def write_worksheets(stored: StoredRun, names: Sequence[str], out: Path, *, pdf: bool) -> Written:
    if stored.folder.resolve() in (out.resolve(), *out.resolve().parents):
        raise UserError(f"{out} is in the run's folder, which never changes. Choose another --out.")
    if pdf:
        require_pango()
    study, remarks = _with_what_remains(stored.study())
    with stored.database() as db:
        pages = _pages(db, study, names)
    texts = {out / f"{slug}.html": text for slug, text in pages.items()}
    for path, text in texts.items():
        is_same = path.is_file() and path.read_bytes() == text.encode()
        if not is_same and (path.exists() or (pdf and path.with_suffix(".pdf").exists())):
            raise UserError(
                f"{out} has another file called {path.stem}, which is left as it is. "
                "Choose another --out."
            )
    files = {path: text.encode() for path, text in texts.items()}
    if pdf:
        named = [(path.name, text) for path, text in texts.items()]
        documents = to_pdfs(named, study.settings.report.pdfa)
        files |= {path.with_suffix(".pdf"): d for path, d in zip(texts, documents, strict=True)}
    out.mkdir(parents=True, exist_ok=True)
    for path, content in files.items():
        path.write_bytes(content)
    return Written(sorted(files), remarks)


def _with_what_remains(study: Study) -> tuple[Study, list[str]]:
    """An archived run may have outlived its logo and its templates."""
    report = study.settings.report
    gone = [
        key
        for key in report.given("logo", "templates")
        if not study.resolve(getattr(report, key)).exists()
    ]
    report = report.model_copy(update=dict.fromkeys(gone))
    remarks = [
        f"The {key} under [report] cannot be found, so the page does without." for key in gone
    ]
    return replace(study, settings=study.settings.model_copy(update={"report": report})), remarks


def _pages(db: Database, study: Study, names: Sequence[str]) -> dict[str, str]:
    settings = study.settings
    if not db.has_table("modifiers"):
        raise UserError(
            "This run rates classes alone. For worksheets, set risk under [exposure] and any "
            "[claims], and run it again."
        )
    everyone, rates = db.table("modifiers"), rate_rows(db)
    class_rates = {rate["risk_class"]: rate["rate"] for rate in rates}
    last = max(db.distinct("period_factors", "period"))
    latest, facts = next(r for r in db.table("periods") if r["period"] == last), Facts.read(db)
    book = renewing_book(settings, latest, facts.calendar.months)
    shared = {"settings": settings, "facts": facts, "logo": logo_address(study)}
    pages, formats, found = Pages(study, shared), formats_of(db, settings, rates), {}
    for slug, risk in _chosen(everyone, names).items():
        account = read_account(db, risk, across_classes=settings.modifiers.across_classes)
        amounts = [risk.get("premium"), *(row["expected"] for row in account.periods)]
        money = formats.for_risks(amounts, (row["exposure"] for row in account.periods))
        premium = premium_lines(risk, class_rates[risk["risk_class"]], settings, money, book)
        context = {
            "account": account,
            "risk": risk,
            "money": money,
            "renewing": book,
            "modifier": modifier_lines(account, settings, money),
            "premium": premium,
            "renewal": next(line.result for line in premium if line.is_total),
        }
        found[slug] = pages.render("worksheet.html", context)
    return found


def _chosen(everyone: list[Row], names: Sequence[str]) -> dict[str, Row]:
    """By file name. A name that is a risk in two classes gets a page for each."""
    by_key: dict[str, list[Row]] = {}
    for row in everyone:
        by_key.setdefault(label_key(row["risk"]), []).append(row)
    chosen = {}
    for name in names:
        alike = by_key.get(label_key(name), [])
        if not (rows := [row for row in alike if row["risk"] == name] or alike):
            hint = suggestion(name, (row["risk"] for row in everyone), "risks")
            raise UserError(f'The run has no risk "{name}". {hint}')
        for row in rows:
            chosen[row["risk"] + f" {row['risk_class']}" * (len(rows) > 1)] = row
    return dict(zip(slugs(list(chosen)), chosen.values(), strict=True))
