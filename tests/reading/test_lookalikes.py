"""Files that are valid, and still do not mean what they seem to. Each is tried small and large."""

import pytest
from credrate.study.errors import UserError
from first_steps import summarise
from studies import TABLE

SIZES = pytest.mark.parametrize("size", [40, 6_000])


def table(size, edit, separator=","):
    rows = [edit(n, [f"R{n}", "A", "2023", "1", "100.25", "seen to"]) for n in range(size)]
    head = ["ref", "class", "year", "exposure", "loss", "note"]
    return "".join(separator.join(row) + "\n" for row in [head, *rows])


@SIZES
@pytest.mark.parametrize(
    "notes", [{3: '"big leak', 30: 'pipe 6"'}, {3: '"', 4: '"'}], ids=["inches", "ditto marks"]
)
def test_two_stray_quotes_do_not_swallow_the_rows_between(tmp_path, size, notes):
    data = table(size, lambda n, row: [*row[:-1], notes.get(n, row[-1])])
    with pytest.raises(UserError, match=rf"line 5: a quote .* closes on line {max(notes) + 2},"):
        summarise(tmp_path, TABLE, experience=data)


@SIZES
def test_a_note_of_several_lines_and_many_commas_is_one_cell(tmp_path, size):
    note = '"Left at\n12 High St, Flat 2, Leeds, West Yorkshire, England, UK, 2023"'
    data = table(size, lambda n, row: [*row[:-1], note if n == 3 else row[-1]])
    assert summarise(tmp_path, TABLE, experience=data).column("exposure") == [size]


@SIZES
@pytest.mark.parametrize(("cents", "whole"), [("1409.91", "7.493"), ("1.409,91", "7,493")])
def test_numbers_that_change_style_half_way_are_queried(tmp_path, size, cents, whole):
    def read(is_whole):
        data = table(size, lambda n, row: [*row[:4], whole if is_whole(n) else cents, "x"], ";")
        return summarise(tmp_path, TABLE, experience=data).findings("mixed_numbers")

    [found] = read(lambda n: n >= size // 2)
    assert found["line"] == size // 2 + 2 and whole in found["message"]
    assert not read(lambda n: n % 2)


@SIZES
def test_a_subtotal_with_every_key_is_kept_with_a_warning(tmp_path, size):
    data = table(size, lambda n, row: ["Subtotal", *row[1:]] if n == 7 else row)
    result = summarise(tmp_path, TABLE, experience=data)
    assert [(row["line"], row["severity"]) for row in result.findings("kept_totals")] == [
        (9, "warning")
    ]
    assert result.column("exposure") == [size]
