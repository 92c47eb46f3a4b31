"""Docs that keep up with the code."""

import doctest
import inspect
import re
import shlex
import tomllib
from typing import get_args

import credrate.credibility
import pytest
import typer.main
from credrate.cli import app
from credrate.credibility.catalogue import METHODS
from credrate.study.demo import write_demo
from credrate.study.findings import TITLES
from credrate.study.queries import query_names
from credrate.study.settings import Settings
from credrate.tasks.estimate.choices import setting_types
from pydantic import BaseModel
from studies import ROOT, call, draft


def doc(name):
    return (ROOT / "docs" / f"{name}.md").read_text(encoding="utf-8")


@pytest.mark.parametrize(("page", "least"), [("methods", 25), ("tariff-method", 8)])
def test_the_examples_of_the_library_run(page, least):
    examples = doctest.DocTestParser().get_doctest(doc(page).replace("```", ""), {}, page, None, 0)
    failed, tried = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE).run(examples)
    assert failed == 0 and tried > least


def test_every_method_setting_and_public_function_is_documented():
    page = doc("methods")
    for name in METHODS:
        assert f"cr.{name}(" in page
        assert not [key for key in setting_types(name) if f"`{key}" not in page]
    functions = [name for name in credrate.credibility.__all__ if name.islower()]
    assert not [name for name in functions if name not in page]


def test_every_argument_and_field_of_the_tariff_is_documented():
    library = credrate.credibility
    names = [*inspect.signature(library.tariff).parameters, "predict"]
    for result in (library.Tariff, library.Relativities):
        names += [result.__name__, *(name for name in result.__annotations__ if name[0] != "_")]
    assert not [name for name in names if f"`{name}`" not in doc("tariff-method")]


def keys(model):
    for name, field in model.model_fields.items():
        yield field.alias or name
        for option in (field.annotation, *get_args(field.annotation)):
            if isinstance(option, type) and issubclass(option, BaseModel):
                yield from keys(option)


def test_every_setting_check_command_and_flag_is_documented():
    assert not [
        key for key in keys(Settings) if not re.search(rf"[`\[]{key}[`\].]", doc("settings"))
    ]
    assert not [
        name
        for name in query_names("check/findings")
        if f"`{name}`" not in doc("data") or name not in TITLES
    ]
    for name, command in typer.main.get_command(app).commands.items():
        assert f"`credrate {name}" in doc("commands")
        flags = [flag for parameter in command.params for flag in parameter.opts if flag[0] == "-"]
        assert not [flag for flag in flags if f"`{flag}" not in doc("commands")]


def test_every_stored_table_that_the_docs_name_exists(demo):
    named = re.findall(
        r"`(\w+)`", "".join(re.findall(r"^\| (`.*?) \|", doc("audit").split("## Tables")[1], re.M))
    )
    stored = {name for (name,) in demo.sql("select table_name from information_schema.tables")}
    assert len(named) > 20 and set(named) - stored == {
        "development_triangle"
    }  # it has given factors


def test_the_settings_in_the_docs_work(tmp_path):
    settings = write_demo(tmp_path)
    pages = doc("settings") + doc("operating")
    blocks = re.findall(r"```toml\n(.*?)```", pages, re.DOTALL)
    settings.write_text("\n".join([*blocks, doc("delivery").split("```")[1].removeprefix("toml")]))
    assert set(tomllib.loads(settings.read_text())) >= {"exposure", "schedule", "delivery"}
    assert len(draft(settings).rates) == 8


def test_each_translation_of_an_actuar_call_runs(tmp_path):
    head = "state,cohort," + ",".join(
        f"{name}.{t}" for name in ("ratio", "weight") for t in range(1, 6)
    )
    rows = [
        f"{s},{s // 2}," + ",".join(str(s + (s * t) % 4 + t) for t in range(1, 11))
        for s in range(4)
    ]
    (tmp_path / "hachemeister.csv").write_text("\n".join([head, *rows]))
    base = shlex.split(re.search(r"^credrate (fit .*)", doc("actuar"), re.MULTILINE)[1])
    previous, seen = [], set()
    for continues, flags in re.findall(r"\| (and )?`(--[^`]+)`", doc("actuar")):
        previous = previous * bool(continues) + shlex.split(flags)
        seen.add(call(*base, *previous, cwd=tmp_path).stdout)
    assert len(seen) == 8
