"""The mail that carries the reports."""

import hashlib
from email.message import EmailMessage
from pathlib import PurePosixPath

from ...study.delivery_settings import Delivery
from ...study.errors import Failure
from ...study.facts import Facts
from ...study.stored_run import StoredRun, rate_rows
from ..report.formats import Formats, change, day
from .corrections import replaced_runs
from .parcels import PORTFOLIO, Parcel, class_file
from .plain_mail import envelope, filled, one_line, titled


class Composer:
    def __init__(self, stored: StoredRun, delivery: Delivery) -> None:
        self._stored, self._sender = stored, delivery.sender or "credrate@localhost"
        self._reply_to = ", ".join(delivery.reply_to or delivery.actuary) or self._sender
        self._settings = stored.study().settings
        with stored.database() as db:
            self.rates, self._facts = rate_rows(db), Facts.read(db)
        self._replaced = replaced_runs(stored, self._facts.effective_date)
        self._money = Formats.of(
            self._settings.report, (rate["rate"] for rate in self.rates), (), ()
        )

    def attachments(self, parcel: Parcel) -> dict[str, bytes]:
        """Checked against the manifest as they are read: what goes out is what was verified."""
        found = {name: (self._stored.folder / name).read_bytes() for name in parcel.files}
        for name, data in found.items():
            if hashlib.sha256(data).hexdigest() != self._stored.manifest.outputs.get(name):
                raise Failure(f"{name} has changed since the run, and is not sent.")
        return {_attachment_name(name): data for name, data in found.items()}

    def message(self, parcel: Parcel) -> EmailMessage:
        manifest, overall = self._stored.manifest, self._facts.overall_change
        effective = self._facts.effective_date
        replaced = self._replaced.get(parcel.recipient.casefold())
        body = filled(
            "delivery.txt",
            study=one_line(manifest.study),
            replaced=replaced,
            number=parcel.number,
            count=parcel.count,
            rows=self._table(parcel),
            unit=self._money.rate_unit
            if not self._money.currency
            else f"in {self._money.rate_unit}",
            effective=day(effective),
            portfolio=PORTFOLIO in parcel.files,
            overall=None if overall is None else change(overall),
            run_id=manifest.run_id,
            actuary=self._settings.report.actuary,
        )
        part = f" ({parcel.number} of {parcel.count})" if parcel.count > 1 else ""
        subject = f"Rating reports: {titled(manifest.study, day(effective))}{part}"
        if replaced:
            subject += f" (correction, replaces run {replaced})"
        message = envelope(self._sender, parcel.recipient, subject, body)
        message["Reply-To"] = self._reply_to
        # The same parcel always has the same id, so a mail program can drop a repeat.
        identity = hashlib.sha256(
            "\n".join([parcel.recipient, *parcel.files]).encode()
        ).hexdigest()[:16]
        message["Message-ID"] = f"<{manifest.run_id}.{identity}@{self._sender.partition('@')[2]}>"
        for name, data in self.attachments(parcel).items():
            dated = f"{name.removesuffix('.pdf')}-{effective}.pdf" if effective else name
            message.add_attachment(data, maintype="application", subtype="pdf", filename=dated)
        return message

    def _table(self, parcel: Parcel) -> list[str]:
        money = self._money
        rows = [
            (
                one_line(rate["risk_class"], 60),
                money.rate(rate["current_rate"]),
                money.rate(rate["rate"]),
                change(rate["change"]),
            )
            for rate in self.rates
            if class_file(rate) in parcel.files
        ]
        if not rows:
            return []
        rows.insert(0, ("Class", "Current", "Proposed", "Change"))
        width = max(len(row[0]) for row in rows)
        return [row[0].ljust(width) + "".join(cell.rjust(13) for cell in row[1:]) for row in rows]


def _attachment_name(file: str) -> str:
    name = PurePosixPath(file).name
    return f"class--{name}" if name == PORTFOLIO and file != PORTFOLIO else name
