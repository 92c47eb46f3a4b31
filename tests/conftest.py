import gc
import os
import shutil
from pathlib import Path

import pytest
from filelock import FileLock

# Before anything imports Prefect: no telemetry, and none of the developer's own set-up.
for name in [name for name in os.environ if name.startswith("PREFECT_")]:
    del os.environ[name]
os.environ.update(DO_NOT_TRACK="1", PREFECT_SERVER_ANALYTICS_ENABLED="false")
# The workers fill the cores already, and hundreds of processes should not each compile the source.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
os.environ["PYTHONPATH"] = str(Path(__file__).parent / "support" / "startup")

pytest.register_assert_rewrite("studies", "processes", "services")

from credrate.study.demo import write_demo  # noqa: E402
from installation import install_wheel  # noqa: E402
from studies import ROOT, Result, draft, skip_without  # noqa: E402

# Workers take whole files, in this order and then the rest. Long files go first, so that their
# waits overlap with others' work and no worker is left with one at the end.
FIRST = [
    "test_schedule.py",
    "test_documents.py",
    "test_exact_books.py",
    "test_faults.py",
    "test_service.py",  # a worker with under three tests is given its next file at once
    "test_real_studies.py",
    "test_tutorial.py",
    "test_what_if.py",
    "test_sensitivities.py",
    "test_plan.py",
    "test_rates.py",
    "test_audit.py",
]


@pytest.hookimpl(tryfirst=True)  # before -m reads the marks
def pytest_collection_modifyitems(items):
    """`make quick` does without the demo, and takes one case of every fourth test that writes."""
    seen = set()
    for item in items:
        test = item.nodeid.partition("[")[0]
        is_passed_over = False
        if "tmp_path" in item.fixturenames:
            is_passed_over = test in seen or len(seen) % 4 > 0
            seen.add(test)
        if is_passed_over or "demo" in item.fixturenames:
            item.add_marker("slow")
    places = {name: place for place, name in enumerate(FIRST)}
    items.sort(key=lambda item: places.get(item.path.name, len(FIRST)))


def pytest_collection_finish():
    gc.freeze()  # or every full collection walks all that the test modules have imported
    gc.set_threshold(100_000)


@pytest.fixture(scope="session")
def common(tmp_path_factory):
    """A folder that all the workers of this test run share."""
    base = tmp_path_factory.getbasetemp()
    return base.parent if "PYTEST_XDIST_WORKER" in os.environ else base


@pytest.fixture(scope="session", autouse=True)
def prefect_home(tmp_path_factory, common):
    """Stands for the user's own Prefect home, which credrate must leave alone."""
    home = tmp_path_factory.mktemp("user") / "prefect"
    os.environ["PREFECT_HOME"] = str(home)
    os.environ["XDG_CACHE_HOME"] = str(common / "cache")
    return home


@pytest.fixture(scope="session")
def public_data():
    """Finds a public data set or actuar's results on it. Neither is part of this repository."""
    base = Path(os.environ.get("CREDRATE_PUBLIC_DATA", ROOT.parent / "shared"))

    def find(name):
        path = base / ("reference" if name.endswith(".json") else "data") / name
        skip_without(path.exists(), f"{name} is not under $CREDRATE_PUBLIC_DATA")
        return path

    return find


@pytest.fixture(scope="session")
def demo(common):
    """The demo, rated once with HTML and PDF. Every worker reads it, so none may change it."""
    skip_without(shutil.which("pdftotext"), "poppler is not installed")
    folder = made_once(
        common / "demo",
        lambda at: draft(write_demo(at), html=True, pdf=True, parallel=True, workbooks=True),
    )
    return Result(next(folder.glob("runs/*")))


@pytest.fixture(scope="session")
def installed(common):
    """The command of a fresh environment outside the checkout, which has the built wheel alone."""
    return [str(made_once(common / "installed", install_wheel) / "environment/bin/credrate")]


def made_once(folder, make):
    """The first worker to ask fills the folder, and any other waits for it."""
    whole = folder.with_suffix(".whole")
    with FileLock(folder.with_suffix(".lock")):
        if not whole.exists():
            shutil.rmtree(folder, ignore_errors=True)
            folder.mkdir()
            make(folder)
            whole.touch()
    return folder
