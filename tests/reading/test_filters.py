"""`where` must not hide a fault that would be reported without it."""

import pytest
from credrate.reading.formats import delimited
from messy import FIELDS, outcome

HEADER = "class,amount,line,status\n"
# 100 rows of 10 in Auto, and 100 of 1,000.50 in Home.
ROWS = ["Car,10,Auto,open\n", 'Car,"1,000.50",Home,open\n'] * 100
AUTO = {"line": ["auto"]}


@pytest.fixture(params=["python", "duckdb"])
def either_reader(request, monkeypatch):
    if request.param == "duckdb":
        monkeypatch.setattr(delimited, "BULK_BYTES", 0)


@pytest.fixture
def read(either_reader, tmp_path):
    def read(*, middle="", end="", where=AUTO, rows=ROWS):
        (tmp_path / "c.csv").write_text("".join([HEADER, *rows[:50], middle, *rows[50:], end]))
        found = outcome(tmp_path / "c.csv", {"where": where}, [FIELDS[0], FIELDS[4]])
        return {
            check: (severity, line, text)
            for severity, check, _, line, text, _ in found[2]
            if check not in ("filtered_rows", "non_data_rows", "repeated_rows")
        }

    return read


def test_a_row_that_ends_before_its_filter_cell_is_reported(read):
    said = read(middle="Car,10\n")
    assert said["short_rows"][:2] == said["blank_values"][:2] == ("warning", 52)
    assert read(middle="Car,10,Home\n") == {}


@pytest.mark.parametrize("end", ["Car,1", "Car,10,Au"])
def test_a_short_last_row_that_is_left_out_is_reported(read, end):
    severity, line, text = read(end=end)["short_rows"]
    assert (severity, line) == ("warning", 202) and "seems cut short" in text


def test_rows_that_are_left_out_for_a_blank_alone_are_reported(read):
    blanks = "Car,5,,void\nCar,5,,open\nCar,5,NULL,open\n"
    where = AUTO | {"status": {"not": ["void"]}}
    severity, line, text = read(middle=blanks, end=blanks, where=where)["blank_values"]
    assert (severity, line) == ("warning", 53) and "4 rows" in text and '"line"' in text


@pytest.mark.parametrize("condition", [["auto", ""], {"not": ["home", ""]}, {"not": ["home"]}])
def test_a_blank_that_the_condition_settles_is_not(read, condition):
    assert read(middle="Car,5,,open\n", where={"line": condition}) == {}
    assert read(where={"line": condition}) == {}


def test_nor_is_the_blank_of_a_flag(read):
    assert read(rows=[row.replace("Home", "") for row in ROWS]) == {}


@pytest.mark.parametrize("total", ["101050", "1000"])
def test_a_grand_total_may_be_of_all_the_rows_or_of_those_kept(read, total):
    said = read(middle="Car,unknown,Home,open\n", end=f"Total,{total},,\n")
    assert said["grand_total"][0] == "info"


def test_a_grand_total_shows_a_row_that_is_missing(read):
    severity, line, text = read(end="Total,101060,,\n")["grand_total"]
    assert (severity, line) == ("warning", 202)
    assert "101,060, but the rows add up to 101,050, of which where keeps 1,000." in text


@pytest.mark.parametrize("where", [AUTO, {"line": {"not": ["home"]}}])
def test_a_total_with_no_label_is_checked_too(read, where):
    assert read(end=",101050,,\n", where=where)["grand_total"][0] == "info"


def test_and_one_that_differs_is_reported(read):
    assert read(end=",101060,,\n")["grand_total"][0] == "warning"


@pytest.mark.parametrize(("last", "severity"), [("75787.5", "info"), ("75797.5", "warning")])
def test_the_totals_of_a_files_parts_are_checked_together(read, last, severity):
    said = read(middle="Total,25262.5,,\n", end=f"Total,{last},,\n")
    assert said["grand_total"][0] == severity


def test_rows_that_are_left_out_may_have_either_mark_where_none_is_proved(tmp_path):
    rows = "class;amount;line\nCar;100;Auto\nCar;1.400;Home\nTotal;1500;\n"
    (tmp_path / "c.csv").write_text(rows)
    found = outcome(tmp_path / "c.csv", {"where": AUTO}, [FIELDS[0], FIELDS[4]])
    assert "The grand total agrees" in str(found[2])


@pytest.fixture
def kept(either_reader, tmp_path):
    """Which of the cells pass a condition, and any warning of lookalikes."""

    def kept(cells, condition, **settings):
        rows = [f'Car,{n},"{cell}",open\n' for n, cell in enumerate(cells)]
        (tmp_path / "c.csv").write_text("".join([HEADER, *rows * 30]))
        settings["where"] = {"line": condition}
        found = outcome(tmp_path / "c.csv", settings, [FIELDS[0], FIELDS[4]])
        if isinstance(found, str):
            return found
        said = [row[4] for row in found[2] if row[:2] == ("warning", "lookalike_values")]
        return [cells[n] for n in sorted({int(row[-1]) for row in found[0]})], "".join(said)

    return kept


def test_a_decimal_comma_matches_a_point(kept):
    cells = ["1", "1,0", "1.0", "2", "2,0", "1,5"]
    assert kept(cells, ["1"]) == (cells[:3], "")
    assert kept(cells, {"not": ["2", "1.5"]}) == (cells[:3], "")


def test_a_date_matches_that_day_in_any_form(kept):
    same = ["2024-03-04", "2024-03-04 00:00:00", "2024-03-04T09:30", "4 Mar 2024", "04/03/2024"]
    others = ["2024-04-03", "03/04/2024"]
    assert kept(same + others, ["2024-03-04"], date_order="day-first") == (same, "")
    assert kept(same, ["2024-03-04T09:30"])[0] == ["2024-03-04T09:30"]


@pytest.mark.parametrize(
    ("value", "alike"),
    [
        ("2", "02"),
        ("02", "2"),
        ("1000", "1,000"),
        ("1.1", "1.10"),
        ("True", "1"),
        ("True", "Y"),
        ("0", "FALSE"),
        ("2024-03-04", "04/03/2024"),
        ("04/03/2024", "2024-03-04 00:00:00"),
    ],
)
def test_a_cell_that_may_mean_a_value_is_warned_of_until_it_is_listed(kept, value, alike):
    cells = [value, alike, "7"]
    start = f'"line" has "{alike}", which where does not take for "{value}", so those rows are '
    rows, said = kept(cells, {"not": [value]})
    assert rows == cells[1:] and said.startswith(start + "kept.")
    rows, said = kept(cells, [value])
    assert rows == cells[:1] and said.startswith(start + "left out.")
    assert kept(cells, {"not": [value, alike]}) == (["7"], "")


def test_leaving_out_blanks_does_not_keep_null_silently(kept):
    cells = ["Auto", "Home", "", "NULL"]
    rows, said = kept(cells, {"not": ["Home", ""]})
    assert rows == ["Auto", "NULL"] and '"NULL"' in said
    assert kept(cells, {"not": ["Home", "", "NULL"]}) == (["Auto"], "")


def test_a_filter_that_keeps_nothing_says_what_the_column_has(kept):
    assert kept(["02", "01"], ["1"]).endswith('Check its values. "line" has "01", "02".')
