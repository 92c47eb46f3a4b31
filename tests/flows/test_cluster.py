"""A real Dask scheduler and two worker processes, on loopback."""

import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import pytest
from credrate.study import cluster
from credrate.study.errors import Failure
from distributed import Client, LocalCluster
from processes import running, until
from pypdf import PdfReader
from services import brief_reports
from studies import EXPERIENCE, TABLE, draft, write

# It stops at its first PDF until the file "go" is there, so that it can be killed at work.
WORKER = """
import asyncio, os, sys, time, distributed, weasyprint
def write_pdf(*args, render=weasyprint.HTML.write_pdf, **options):
    print("Rendering", flush=True)
    while not os.path.exists("go"): time.sleep(0.05)
    return render(*args, **options)
weasyprint.HTML.write_pdf = write_pdf
async def main():
    options = {"nthreads": 1, "host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    async with distributed.Worker(sys.argv[1], **options) as worker: await worker.finished()
asyncio.run(main())
"""


def pages(result):
    return {
        path.name: [page.extract_text() for page in PdfReader(path).pages]
        for path in result.folder.rglob("*.pdf")
    }


def test_a_cluster_gives_the_local_result_while_any_worker_is_left(tmp_path, monkeypatch):
    methods = '[credibility]\ncompare = ["buhlmann", "robust_bayes"]'
    settings = write(tmp_path, TABLE, methods, brief_reports(tmp_path), experience=EXPERIENCE)
    local = draft(settings, html=True, pdf=True)
    assert pages(local)["b.pdf"] == ["B"] and len(pages(local)) == 4
    with ExitStack() as stack:
        thread = stack.enter_context(ThreadPoolExecutor(1))
        place = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
        address = stack.enter_context(LocalCluster(n_workers=0, **place)).scheduler_address
        settings.write_text(settings.read_text() + f'dask_scheduler = "{address}"\n')
        one, two = (
            stack.enter_context(running([sys.executable, "-c", WORKER, address], log, tmp_path))
            for log in (tmp_path / "one", tmp_path / "two")
        )
        with Client(address, timeout=120, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=240)

        run = thread.submit(draft, settings, html=True, pdf=True)
        one.says("Rendering")
        two.says("Rendering")
        one.kill()
        (tmp_path / "go").touch()
        result = run.result(240)
        for name in ("rates.csv", "estimates.csv"):
            assert (result.folder / name).read_bytes() == (local.folder / name).read_bytes()
        assert pages(result) == pages(local)

        (tmp_path / "go").unlink()
        run = thread.submit(draft, settings, html=True, pdf=True)
        until(lambda: (tmp_path / "two").read_text().count("Rendering") > 4)
        two.kill()
        assert cluster.WORKERLESS_SECONDS == 120
        monkeypatch.setattr(cluster, "WORKERLESS_SECONDS", 1)
        with pytest.raises(Failure, match="has had no worker"):
            run.result(240)
    assert len(list((tmp_path / "runs").iterdir())) == 2
