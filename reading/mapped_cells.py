"""What a workbook's formulas, merges and day numbers mean, once the mapped columns are known."""

from collections.abc import Iterable, Iterator

from ..study.errors import UserError, place
from .cells.numbers import read_number
from .fields import Field
from .sheet import UNSAVED, Line, Remark, Sheet, counted_from_1900

_RECALCULATE = "Open the workbook in Excel, recalculate it (Ctrl+Alt+F9) and save it."


class MappedCells:
    def __init__(
        self, sheet: Sheet, fields: list[Field], places: list[int], filters: Iterable[int]
    ) -> None:
        self._sheet = sheet
        self._pairs = list(zip(fields, places, strict=True))
        self._filters = list(filters)
        self._used = {*places, *self._filters}
        dated = {at for field, at in self._pairs if field.kind in ("date", "period")}
        self._serials = dated if sheet.from_1904 else set()
        self._warned: set[int] = set()

    def visible(self, lines: Iterable[Line]) -> Iterator[Line]:
        """Errors and bare formulas in the other columns are blanks."""
        for line in lines:
            for at in self._sheet.faults.get(line.number, ()):
                if at not in self._used:
                    line.cells[at] = ""
            if line.merged and _has_nothing_new(line):
                continue
            yield line

    def has_fault(self, line: Line) -> bool:
        return not self._used.isdisjoint(self._sheet.faults.get(line.number, ()))

    def prepare_filters(self, line: Line) -> None:
        for at in self._filters:
            if line.cells[at] == UNSAVED:
                raise self._unsaved(line, self._sheet.header.cells[at])
            for merge, text in line.merged:
                if merge.left < at <= merge.right:
                    line.cells[at] = text

    def continues_above(self, line: Line) -> bool:
        """Whether all that is mapped, a figure among it, is merged down from the row above."""
        above = {merge.left for merge, _ in line.merged if merge.top < line.number}
        if not any(field.is_number and at in above for field, at in self._pairs):
            return False
        return not any(line.cells[at].strip() for at in self._used - above)

    def settle(self, line: Line) -> None:
        """Completes a row of data, or refuses it."""
        if line.merged:
            self._spread(line)
        if line.merged or line.number in self._sheet.faults:
            self._require_values(line)
        for at in self._serials:
            line.cells[at] = counted_from_1900(line.cells[at])

    def _spread(self, line: Line) -> None:
        """A label, a date or a rate holds wherever it reaches. An amount cannot."""
        for merge, text in line.merged:
            for field, at in self._pairs:
                if not merge.left <= at <= merge.right:
                    continue
                if (line.number, at) == (merge.top, merge.left):
                    continue
                is_amount = field.is_number and not field.percent
                if is_amount and any(read_number(text).values.values()):
                    over = f"lines {merge.top} to {merge.bottom}"
                    raise UserError(
                        f"{place(self._sheet.name, merge.top, field.header)}: one amount is merged "
                        f"over {over if line.number > merge.top else 'several columns'}, and could "
                        "be the total or the amount of each. Unmerge it, and fill in each cell."
                    )
                line.cells[at] = text

    def _require_values(self, line: Line) -> None:
        for field, at in self._pairs:
            if line.cells[at] != UNSAVED:
                continue
            if field.required or field.kind != "id":
                raise self._unsaved(line, field.header)
            line.cells[at] = ""  # such a column may be read only on the chance that it matters
            if at not in self._warned:
                self._warned.add(at)
                message = (
                    f'"{field.header}" has formulas with no saved value, the first here. They are '
                    f"read as blank. {_RECALCULATE}"
                )
                self._sheet.remarks.append(Remark("warning", "blank_values", message, line.number))

    def _unsaved(self, line: Line, header: str) -> UserError:
        where = place(self._sheet.name, line.number, header)
        return UserError(f"{where}: the formula has no saved value. {_RECALCULATE}")


def own_cells(line: Line) -> Line:
    """Without what it has from cells merged down from above."""
    above = {merge.left for merge, _ in line.merged if merge.top < line.number}
    return Line(line.number, ["" if at in above else cell for at, cell in enumerate(line.cells)])


def _has_nothing_new(line: Line) -> bool:
    return not any(map(str.strip, own_cells(line).cells))
