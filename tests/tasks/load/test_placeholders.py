"""What exports write for "none". Each is read rightly, or reported with its count."""

import pytest
from first_steps import check, load, summarise
from studies import OWN, rate, refusal

STUDY = """
    [study]
    valuation_date = 2023-12-31
    [exposure]
    path = "e.csv"
    class = "class"
    risk = "policy"
    start = "start"
    end = "end"
    cancelled = "cancelled"
    [claims]
    path = "c.csv"
    risk = "policy"
    date = "date"
    amount = "amount"
    id = "id"
    max_unmatched = 1
"""


def files(policies, claims):
    covers = (f"{policy};{name};2023-01-01;2023-12-31;{end}\n" for policy, name, end in policies)
    return {
        "e": "policy;class;start;end;cancelled\n" + "".join(covers),
        "c": "id;policy;date;amount\n" + "".join(f"{claim}\n" for claim in claims),
    }


def said(result, check="placeholders"):
    return [(row["file"], row["line"], row["message"]) for row in result.findings(check)]


def test_a_missing_label_is_kept_as_a_name_and_counted(tmp_path):
    policies = [(1, "A", ""), (2, "NULL", ""), (3, "#N/A", ""), ("NA", "NULL", "")]
    result = check(
        tmp_path, STUDY, OWN, **files(policies, ["NULL;1;2023-05-01;5", "NULL;1;2023-06-01;6"])
    )
    of_class, of_risk = said(result)
    assert of_class[:2] == ("e.csv", 3) and '"#N/A", "NULL" in 3 rows' in of_class[2]
    assert 'The risk is "NA" in 1 row' in of_risk[2]
    assert result.classes["A"]["claim_count"] == 2 and not result.findings("repeated_claim_ids")


def test_transactions_with_no_id_are_not_made_one_claim(tmp_path):
    data = files([(1, "A", "")], ["7;1;2023-05-01;5", "N/A;1;2023-05-01;6"])
    assert 'c.csv, line 3: the id is "N/A"' in refusal(
        tmp_path, STUDY, 'rows = "transactions"', OWN, **data
    )


@pytest.mark.parametrize(("nil", "warned"), [("$0.00", True), ("0", True), ("7", False)])
def test_a_dash_is_queried_where_the_column_also_writes_nil(tmp_path, nil, warned):
    claims = [f"{n};1;2023-05-01;{amount}" for n, amount in enumerate(("$5.00", "-", nil, " - "))]
    found = said(load(tmp_path, STUDY, OWN, **files([(1, "A", "")], claims)))
    assert [(line, "in 2 rows" in message) for _, line, message in found] == [(3, True)] * warned


def test_a_date_that_stands_for_none_cancels_nothing(tmp_path):
    none = [
        "1900-01-01",
        "0001-01-01 00:00:00",
        "1/0/1900",
        "01.01.1900",
        "1753-01-01",
        "30/12/1899",
    ]
    policies = [(n, "A", end) for n, end in enumerate(none)]
    result = summarise(
        tmp_path, STUDY, OWN, **files(policies, ["1;1;2023-05-01;5", "2;1;1900-01-01;6"])
    )
    assert (result.classes["A"]["exposure"], result.classes["A"]["loss"]) == (6, 5)
    loss_date, cancelled = (message for _, _, message in said(result))
    assert "in 6 rows" in cancelled and "1900-01-01 in 1 row" in loss_date


def test_an_id_in_exponent_form_finds_its_claims_or_is_known_to_be_rounded(tmp_path):
    policies = [("1e+05", "A", ""), ("1,23457E+11", "B", "")]
    result = summarise(tmp_path, STUDY, OWN, **files(policies, ["1;100000;2023-05-01;500"]))
    assert result.classes["A"]["loss"] == 500
    assert "1e+05 is read as 100000" in said(result, "merged_labels")[0][2]
    assert "1,23457E+11 has lost digits" in said(result, "rounded_codes")[0][2]


@pytest.mark.parametrize("bad", ["A", "", "0", "see note"])
def test_a_bad_row_of_a_side_table_matters_only_for_a_class_of_the_study(tmp_path, bad):
    data = files([(1, "A", "")], ["1;1;2023-05-01;5"])
    manual = OWN.replace("compare", 'manual = "m.csv"\ncompare')
    result = rate(
        tmp_path / "a", STUDY, manual, **data, m=f"class,loss_cost\nA,4\n9985,{bad}\nB,6\n"
    )
    assert list(result.rates) == ["A", "B"] and said(result, "side_table")[0][:2] == ("m.csv", 3)
    refused = refusal(
        tmp_path / "b", STUDY, manual, **data, m=f"class,loss_cost\nB,6\nA,{bad}\nC,1\n"
    )
    assert refused.startswith('m.csv, line 3, column "loss_cost"')
