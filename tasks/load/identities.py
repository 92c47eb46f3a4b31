"""Each row's class, risk and matching key, spelled alike in the exposure and the claims."""

from ...reading.labels import Spellings
from ...reading.reader import Reader
from ...reading.row_faults import Use
from .bands import has_bands
from .class_names import ClassNames


class Identities:
    """`of_exposure` and `of_claims` give the SQL for those columns, over the views as read."""

    def __init__(self, reader: Reader) -> None:
        db, settings = reader.db, reader.study.settings
        exposure, claims = settings.exposure, settings.claims

        def spelled(stem: str, columns: int, *, in_claims: bool = False) -> list[str]:
            names = [f"{stem}_{n}" for n in range(columns)]
            sections = ["exposure", *["claims"] * in_claims]
            found = []
            for name in names:
                uses: list[Use] = [(f"read_{section}", name) for section in sections]
                spellings = Spellings(
                    db,
                    name,
                    uses,
                    merge_case=settings.study.merge_labels,
                    numbers=stem == "class" and has_bands(settings.classes),
                    among=[texts for section in sections for texts in reader.texts(section, name)],
                )
                found.append(spellings.applied(name))
            return found

        has_class, has_risk, has_key = (
            bool(claims and getattr(claims, name)) for name in ("risk_class", "risk", "key")
        )
        code = _joined(spelled("class", len(exposure.risk_class), in_claims=has_class))
        risk = _joined(spelled("risk", len(exposure.risk), in_claims=has_risk))
        key = _joined(spelled("key", len(exposure.key), in_claims=has_key))
        parents = spelled("parent", len(exposure.parents))
        self.names = ClassNames(reader, code, parents, in_claims=has_class)
        self.of_exposure = {
            "risk_class": self.names.in_exposure,
            "class_code": self.names.code,
            "risk": risk,
            "match_key": key,
        }
        self.of_claims = {
            "risk_class": self.names.in_claims if has_class else "null",
            "risk": risk if has_risk else "null",
            "match_key": key if has_key else "null",
        }


def _joined(parts: list[str]) -> str:
    return f"concat_ws(' / ', {', '.join(parts)})" if len(parts) > 1 else next(iter(parts), "null")
