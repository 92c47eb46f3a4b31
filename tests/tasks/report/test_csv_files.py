import numpy as np
from credrate.study.database import Database
from credrate.tasks.report.csv_files import write_csv


def test_a_long_file_keeps_its_order_on_several_threads(tmp_path):
    with Database(None, threads=4) as db:
        db.execute("create table risks as select range::varchar as risk from range(500_000)")
        lines = write_csv(db, "from risks", tmp_path / "r.csv").read_text().split()
    assert lines[1:] == list(map(str, range(500_000)))


def test_every_figure_is_written_as_python_writes_it(tmp_path):
    draws = np.random.default_rng(3)
    edges = [0.0, -0.0, 1.0, 0.1, 1e-4, 9.9e-5, 1e15, 1e16, 1e21, 5e-324, 2.0**53, np.inf, -np.inf]
    varied = draws.choice([-1, 1], 20_000) * 10 ** draws.uniform(-8, 18, 20_000)
    figures = np.concatenate([edges, varied, varied.round(2)])
    with Database(None) as db, db.holding({"figure": figures}):
        lines = write_csv(db, "from arrays", tmp_path / "r.csv").read_text().split()
    assert lines[1:] == list(map(repr, figures.tolist()))
