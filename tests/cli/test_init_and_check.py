"""The commands that come before a run."""

import duckdb
from studies import (
    CLAIMS,
    POLICIES,
    TWO_FILES,
    call,
    draft,
    text,
    write,
)


def test_init_reads_messy_files_and_marks_what_it_cannot_guess(tmp_path):
    policies = (
        "Policy listing\n\nPolicy No;Inception;Expiry;Kind of thing;Written "
        "premium\n1;15.01.2023;14.01.2024;A;1.000,00\n"
    )
    write(
        tmp_path,
        policies=policies,
        claims="Claim No,Policy No,Date of loss,Paid,O/S reserve\n7,1,28-May-23,5,6\n",
    ).unlink()
    assert (
        "class under [exposure]" in call("init", "policies.csv", "claims.csv", cwd=tmp_path).stderr
    )
    settings = tmp_path / "rating.toml"
    settings.write_text(
        settings.read_text()
        .replace('class = ""', 'class = "Kind of thing"')
        .replace("buhlmann_straub", "limited_fluctuation")
    )
    assert draft(settings).column("loss") == [11]


def test_init_says_how_the_files_join_and_keeps_the_commented_extras(tmp_path):
    write(tmp_path, policies=POLICIES, claims=CLAIMS).unlink()
    done = call("init", "policies.csv", "claims.csv", "--out", "new/study.toml", cwd=tmp_path)
    matched = '6 of 6 claim rows find their exposure by "policy", "year": 100.00% of the losses.'
    written = (tmp_path / "new/study.toml").read_text()
    assert matched in " ".join(done.stderr.split())
    assert f"# {matched}" in written
    assert '# spread = "class"' in written
    assert draft(tmp_path / "new/study.toml").column("loss") == [3000, 10500]


def test_init_takes_both_tables_from_one_duckdb_file(tmp_path):
    write(tmp_path, policies=POLICIES, claims=CLAIMS).unlink()
    with duckdb.connect(tmp_path / "d.duckdb") as db:
        for name in ("policies", "claims"):
            db.read_csv(tmp_path / f"{name}.csv").create(name)
    words = "init", "d.duckdb", "d.duckdb", "--table", "policies"
    assert "with --claims-table" in call(*words, cwd=tmp_path, status=2).stderr
    refused = call("init", "policies.csv", "--claims-table", "claims", cwd=tmp_path, status=2)
    assert "policies.csv: --claims-table is for a DuckDB file" in refused.stderr
    call(*words, "--claims-table", "claims", "--out", "twice.toml", cwd=tmp_path)
    call("init", "d.duckdb", "--table", "policies", "--claims-table", "claims", cwd=tmp_path)
    assert (tmp_path / "twice.toml").read_text() == (tmp_path / "rating.toml").read_text()
    assert draft(tmp_path / "rating.toml").column("loss") == [3000, 10500]


def test_check_lists_five_rows_of_a_finding_or_all(tmp_path):
    claims = text(CLAIMS) + "".join(f"9,2022,{amount}\n" for amount in range(1, 9))
    settings = write(tmp_path, TWO_FILES, policies=POLICIES, claims=claims)
    for flags, rows in (([], 5), (["--all"], 8)):
        assert call("check", settings, *flags).stdout.count("on risk 9") == rows


def test_a_key_that_is_there_twice_is_named(tmp_path):
    settings = write(tmp_path, '[study]\nname = "a"\nname = "b"')
    assert "name is there twice" in call("check", settings, status=2).stderr


def test_check_lists_every_finding_at_once_and_writes_nothing(tmp_path):
    claims = text(CLAIMS) + "9,2022,5000\n1,2022,-5\n1,2022,500\n"
    done = call("check", write(tmp_path, TWO_FILES, policies=POLICIES, claims=claims), status=2)
    for expected in (
        "no exposure row (1)",
        "claims.csv, line 8",
        "Negative amounts, kept (1)",
        "Repeated rows",
        "18,995.00",
    ):
        assert expected in done.stdout
    assert not (tmp_path / "runs").exists()
    faulty = write(
        tmp_path,
        TWO_FILES,
        policies=text(POLICIES) + "A,1,2022,x,y\n",
        claims=claims + "1,2022,z\n",
    )
    assert call("check", faulty, status=2).stderr.count("is not a number") == 3
