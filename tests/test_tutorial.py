"""docs/tutorial.md, followed step by step."""

import re
import shlex
import shutil
import tomllib
from functools import partial

import tomlkit
from studies import ROOT, call, cli

PAGE = (ROOT / "docs/tutorial.md").read_text(encoding="utf-8")


def set_keys(settings, block):
    document = tomlkit.parse(settings.read_text(encoding="utf-8"))
    for table, keys in tomllib.loads(block).items():
        if table in ("exposure", "claims"):  # these are shown as init wrote them
            assert document[table].unwrap() == keys
        document.setdefault(table, {}).update(keys)
    settings.write_text(tomlkit.dumps(document), encoding="utf-8")


def type_in(folder, block, installed):
    command, *shown = block.splitlines()
    words = shlex.split(command.removeprefix("$ credrate "))
    is_tracked = words[0] in ("run", "send") and "--draft" not in words
    status = 2 if shown[0].startswith("error:") else 0
    done = (partial(cli, command=installed) if is_tracked else call)(
        *words, cwd=folder, status=status
    )
    printed = re.sub(r"\d{8}-\d{6}-[0-9a-f]{4}", "RUN-ID", done.stdout + done.stderr).splitlines()
    shown = [re.sub(r"\d{8}-\d{6}-[0-9a-f]{4}", "RUN-ID", line) for line in shown if line]
    assert not [line for line in shown if line not in printed], printed


def test_the_tutorial_leads_from_its_files_to_delivered_reports(tmp_path, installed):
    folder = shutil.copytree(ROOT / "docs/tutorial", tmp_path / "trades")
    heads = iter(("policies.csv", "claims.csv"))
    for kind, block in re.findall(r"```(\w+)\n(.*?)```", PAGE, re.DOTALL):
        if kind == "csv":
            assert (folder / next(heads)).read_text(encoding="utf-8").startswith(block)
        elif kind == "diff":
            old, new = (line[1:] for line in block.splitlines())
            claims = (folder / "claims.csv").read_text(encoding="utf-8")
            (folder / "claims.csv").write_text(claims.replace(old, new), encoding="utf-8")
        elif kind == "toml":
            set_keys(folder / "rating.toml", block)
        elif kind == "console":
            type_in(folder, block, installed)
    roofers = (folder / "draft/classes/roofers.html").read_text(encoding="utf-8")
    assert all(figure in roofers and figure in PAGE for figure in ("391.22", "940.15", "82.3%"))
    assert len(list((folder / "delivered").rglob("*.pdf"))) == 5
