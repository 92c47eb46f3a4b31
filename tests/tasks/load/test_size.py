from credrate.study.settings_file import read_study
from credrate.tasks.load.size import is_small
from studies import ALONE, CLAIMS, POLICIES, TWO_FILES, rate, write


def test_a_study_is_small_by_the_bytes_of_all_its_files(tmp_path):
    settings = TWO_FILES.replace("claims.csv", "claims*.csv")
    study = read_study(write(tmp_path, settings, policies=POLICIES, claims=CLAIMS))
    assert is_small(study)
    write(tmp_path, settings, claims1=b"x" * 2_000_000, claims2=b"x" * 2_000_000)
    assert not is_small(study)


def test_a_small_studys_database_is_small(tmp_path):
    result = rate(tmp_path, TWO_FILES, ALONE, policies=POLICIES, claims=CLAIMS)
    assert (result.folder / "run.duckdb").stat().st_size < 1_000_000
