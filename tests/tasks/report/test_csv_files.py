from credrate.study.database import Database
from credrate.tasks.report.csv_files import write_csv


def test_a_long_file_keeps_its_order_on_several_threads(tmp_path):
    with Database(None, threads=4) as db:
        db.execute("create table risks as select range::varchar as risk from range(500_000)")
        lines = write_csv(db, "from risks", tmp_path / "r.csv").read_text().split()
    assert lines[1:] == list(map(str, range(500_000)))
