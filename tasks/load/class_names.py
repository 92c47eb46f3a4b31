"""From the codes in the files to the classes that are rated."""

from collections import defaultdict
from collections.abc import Collection

from ...reading.label_numbers import Readings
from ...reading.labels import clean, label_key
from ...reading.reader import Reader
from ...study import findings
from ...study.errors import SettingFault, listing, quoted
from ...study.settings import Settings
from .bands import Bands, has_bands


class GivenNames:
    """`"1" = "Village"` names a code, `Rural = ["1", "6"]` groups several, and "16-24" is a band.

    A text that is one of the `codes` in the data stands for that code alone, and is no band.
    """

    def __init__(self, settings: Settings, codes: Collection[str], readings: Readings) -> None:
        self.key = label_key if settings.study.merge_labels else clean
        self.names: dict[str, str] = {}
        for left, right in settings.classes.items():
            name, named = (right, [left]) if isinstance(right, str) else (left, right)
            for code in named:
                if not clean(name) or self.names.setdefault(self.key(code), clean(name)) != clean(
                    name
                ):
                    raise SettingFault(["classes", left], f"give {code} exactly one name.")
        absent = set(self.names) - set(map(self.key, codes))
        self.bands = Bands(
            {code: self.names[code] for code in absent}, readings, settings.exposure.decimal
        )
        self.unused = sorted(absent - self.bands.texts)

    def name_of(self, code: str) -> str | None:
        return self.names.get(self.key(code)) or self.bands.name_of(code)


def class_numbers(reader: Reader, *, in_claims: bool) -> Readings:
    """Only a class of one column can be in a band."""
    settings = reader.study.settings
    if len(settings.exposure.risk_class) > 1 or not has_bands(settings.classes):
        return {}
    return reader.numbers(["exposure", *["claims"] * in_claims], "class_0")


class ClassNames:
    """Applies `[classes]`, and tells apart one label under two parents.

    `code` and `parents` are SQL expressions over the views as read.
    """

    def __init__(self, reader: Reader, code: str, parents: list[str], *, in_claims: bool) -> None:
        db, settings = reader.db, reader.study.settings
        self._code, self._parents = code, parents
        paths = db.execute(
            f"select distinct {', '.join([code, *parents])} from read_exposure order by all"
        )
        codes: set[str] = {path[0] for path in paths}
        given = self._given = GivenNames(
            settings, codes, class_numbers(reader, in_claims=in_claims)
        )
        self._key, self._names = given.key, given.names
        if unused := given.unused:
            message = f"[classes] names {listing(unused)}, which the exposure does not have."
            findings.add(db, "warning", "unused_class_names", message)
        if in_claims:
            codes.update(db.distinct("read_claims", code))
        self._named = {code: given.name_of(code) or code for code in codes}
        if given.bands.texts and (
            left := sorted(code for code in codes if not given.name_of(code))
        ):
            message = f"No band under [classes] holds {quoted(left)}, so each is a class by itself."
            findings.add(db, "warning", "unused_class_names", message)
        db.insert("class_names", self._named.items())

        above: defaultdict[str, set[tuple[str, ...]]] = defaultdict(set)
        for written, *path in paths:
            above[self._named[written]].add(tuple(path))
        self._split = sorted(name for name, found in above.items() if len(found) > 1)
        db.insert("split_classes", [(name,) for name in self._split])
        if self._split:
            message = (
                f"{listing(self._split)}: each is rated apart under each parent, "
                "and named after it."
            )
            findings.add(db, "warning", "class_under_several_parents", message)
        rated = {
            " / ".join([*path, name]) if len(found) > 1 else name: path
            for name, found in above.items()
            for path in found
        }
        db.insert(
            "class_parents",
            [
                (name, depth, parent)
                for name, path in rated.items()
                for depth, parent in enumerate(path)
            ],
        )
        self._rated = rated
        self._known = {
            self._key(name): name for name in (*self._names.values(), *rated)
        } | self._names

    @property
    def code(self) -> str:
        """The SQL for the code that a row was written with, where codes are given names."""
        return self._code if self._names else "null"

    @property
    def in_claims(self) -> str:
        """The SQL for the class of a row that has no parents."""
        if not self._names:
            return self._code
        return f"(select chosen from class_names where written = {self._code})"

    @property
    def in_exposure(self) -> str:
        if not self._split:
            return self.in_claims
        path = f"concat_ws(' / ', {', '.join(self._parents)}, {self.in_claims})"
        return f"if({self.in_claims} in (from split_classes), {path}, {self.in_claims})"

    def of(self, *parts: str) -> str:
        """The class that a side table means, by code or by name."""
        written = " / ".join(map(clean, parts))
        return (
            self._known.get(self._key(written))
            or self._given.bands.name_of(" / ".join(parts))
            or written
        )

    def nearest_parents(self) -> dict[str, str]:
        return {name: " / ".join(path) for name, path in self._rated.items()}

    def is_rated(self, name: str) -> bool:
        return name in self._rated

    def members(self, *parts: str) -> list[str]:
        """The classes that a label stands for: one by its code or name, or all under a parent."""
        name = self.of(*parts)
        if name in self._rated:
            return [name]
        wanted = self._key(name)
        return [name for name, path in self._rated.items() if wanted in map(self._key, path)]
