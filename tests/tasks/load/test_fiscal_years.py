import pytest
from first_steps import load, summarise
from studies import OWN, refusal

STUDY = """
    [exposure]
    path = "e.csv"
    class = "class"
    period = "year"
    exposure = "exposure"
    [claims]
    path = "c.csv"
    class = "class"
    date = "date"
    amount = "amount"
"""
# From July to June, the two years have 3 and 12.
CLAIMS = "class,date,amount\nA,2022-08-01,1\nA,2023-06-30,2\nA,2023-07-01,4\nA,2024-06-30,8\n"


def files(*labels):
    return {"e": "class,year,exposure\n" + "".join(f"A,{y},1\n" for y in labels), "c": CLAIMS}


@pytest.mark.parametrize("labels", [("2022/23", "2023/24"), ("FY2022", "FY2023")])
def test_fiscal_labels_beside_dates_ask_when_the_year_starts(tmp_path, labels):
    assert "start_month = 7" in refusal(tmp_path, STUDY, OWN, **files(*labels))


@pytest.mark.parametrize(
    ("labels", "named_by"),
    [
        (("2022/23", "2023/24"), "end"),
        (("FY2022", "FY2023"), "start"),
        (("FY2023", "FY2024"), "end"),
        (("2023", "2024"), "end"),
    ],
)
def test_a_year_is_named_by_its_start_or_its_end(tmp_path, labels, named_by):
    periods = f'[periods]\nstart_month = 7\nnamed_by = "{named_by}"\nto = "{labels[1]}"'
    result = summarise(tmp_path, STUDY, OWN, periods, **files(*labels))
    assert result.cells("loss") == {("A", labels[0]): 3, ("A", labels[1]): 12}
    assert not result.findings("fiscal_year")


def test_a_name_that_could_be_either_is_queried_and_refused_where_the_claims_object(tmp_path):
    periods = "[periods]\nstart_month = 7"
    [finding] = load(tmp_path / "a", STUDY, OWN, periods, **files("FY2022", "FY2023")).findings(
        "fiscal_year"
    )
    assert '"FY2023" is taken to start on 2023-07-01' in finding["message"]
    said = refusal(tmp_path / "b", STUDY, OWN, periods, **files("FY2023", "FY2024"))
    assert 'named_by = "end"' in said and "end on 2024-06-30" in said
