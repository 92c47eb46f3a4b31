"""The rules of docs/architecture.md."""

import ast
import re
from functools import cache
from graphlib import CycleError, TopologicalSorter
from importlib.util import resolve_name
from sys import stdlib_module_names

import pytest
from credrate.study.queries import query, query_inputs
from studies import ROOT

ALLOWED = {
    "cli": {"flows", "tasks", "study"},
    "flows": {"tasks", "study"},
    "tasks": {"reading", "credibility", "study"},
    "reading": {"study"},
    "credibility": set(),
    "study": set(),
}
STEPS = [
    *("load", "summarise", "check", "adjust", "estimate", "price", "review", "vary", "report"),
    *("seal", "deliver", "audit", "quote", "worksheet"),
]
# Where the user's columns, or a stored file's, decide the shape of a query.
MAY_BUILD_SQL = (
    "reading.",
    "study.database",
    "tasks.load.",
    "tasks.report.csv_files",
    "tasks.report.sheet_rows",
    "tasks.audit.",
    "tasks.quote.",
)


@cache
def source():
    """Each module's tree, by its name below `credrate`."""
    return {
        ".".join(path.relative_to(ROOT).with_suffix("").parts): ast.parse(path.read_bytes())
        for folder in ALLOWED
        for path in (ROOT / folder).rglob("*.py")
    }


def nodes(trees, kind):
    for name, tree in trees.items():
        yield from ((name, node) for node in ast.walk(tree) if isinstance(node, kind))


def imports(trees):
    """Each importer with the whole dotted name of what it imports, lazily or not."""
    for name, node in nodes(trees, ast.Import):
        yield from ((name, alias.name) for alias in node.names)
    for name, node in nodes(trees, ast.ImportFrom):
        package = f"credrate.{name}".rpartition(".")[0]
        module = resolve_name("." * node.level + (node.module or ""), package)
        yield from ((name, f"{module}.{alias.name}") for alias in node.names)


def our_imports(trees):
    for name, target in imports(trees):
        if target.startswith("credrate."):
            yield name, target.removeprefix("credrate.")


def circle(trees):
    graph = TopologicalSorter()
    for name, target in our_imports(trees):
        parent = target.rpartition(".")[0]
        graph.add(name, next(m for m in (target, parent, f"{parent}.__init__") if m in trees))
    try:
        graph.prepare()
    except CycleError as error:
        return set(error.args[1])
    return set()


def private_imports(trees):
    """A private module is for its own folder and those below; a private name, for its module."""
    return [
        (name, target)
        for name, target in our_imports(trees)
        if (found := re.search(r"\._[a-z]", target, re.IGNORECASE))
        and not name.startswith(target[: found.start() + 1])
    ]


def later_steps(trees):
    def place(name):
        return STEPS.index(name.split(".")[1])

    return [
        (name, target)
        for name, target in our_imports(trees)
        if name.startswith("tasks.") and target.startswith("tasks.") and place(target) > place(name)
    ]


@pytest.mark.parametrize("folder", ALLOWED)
def test_imports_point_one_way(folder):
    trees = {name: tree for name, tree in source().items() if name.startswith(f"{folder}.")}
    assert {target.split(".")[0] for _, target in our_imports(trees)} - {folder} == ALLOWED[folder]
    outside = {target.split(".")[0] for _, target in imports(trees)} - stdlib_module_names
    assert ("prefect" in outside) == (folder == "flows")
    assert folder != "credibility" or outside == {"credrate", "numpy", "scipy"}
    texts = {node.value for _, node in nodes(trees, ast.Constant)}
    assert ("credrate.sql" in texts) == (folder == "study")
    assert ("credrate.templates" in texts) == (folder == "tasks")


@pytest.mark.parametrize(
    ("rule", "offender"),
    [
        (circle, {"study.a": "from .b import x", "study.b": "def f():\n from . import a"}),
        (private_imports, {"cli.a": "from ..flows._rating import rating_flow"}),
        (private_imports, {"tasks.price.a": "from ...credibility.book import _against"}),
        (later_steps, {"tasks.load.a": "from ..price.step import price"}),
    ],
)
def test_no_circle_no_private_import_and_no_step_that_imports_a_later_one(rule, offender):
    assert not rule(source())
    assert rule({name: ast.parse(text) for name, text in offender.items()})


def test_no_other_folder_reaches_into_the_librarys_private_fields():
    def private(folders):
        return {
            getattr(node, "attr", None) or node.arg
            for name, node in nodes(source(), ast.Attribute | ast.keyword)
            if name.split(".")[0] in folders
            and re.match(r"_[a-z]", getattr(node, "attr", None) or node.arg or "")
            and getattr(getattr(node, "value", None), "id", None) != "self"
        }

    inside = private({"credibility"})
    assert "_remarks" in inside
    assert not inside & private(set(ALLOWED) - {"credibility"})


def test_tasks_and_queries_have_a_folder_for_each_step_and_no_loose_files():
    def entries(folder):
        return {path.name for path in (ROOT / folder).iterdir() if path.name[0] != "_"}

    assert entries("tasks") == set(STEPS)
    assert entries("sql") <= set(STEPS)


def test_sql_is_in_files_unless_the_users_columns_shape_it():
    statement = re.compile(
        r"^\s*(select .* from|insert into|create (or|temp|table)|with \w+ as)", re.S
    )
    builders = {
        name
        for name, node in nodes(source(), ast.Constant | ast.JoinedStr)
        if statement.match(ast.unparse(node).lstrip("f'\""))
    }
    assert "reading.raw" in builders
    assert not [name for name in builders if not name.startswith(MAY_BUILD_SQL)]


@pytest.mark.parametrize("path", sorted((ROOT / "sql").rglob("*.sql")), ids=lambda path: path.stem)
def test_a_query_names_its_inputs_at_its_head(path):
    text = path.read_text(encoding="utf-8")

    def listed(kind):
        found = re.search(rf"^-- {kind}: (.*(\n--     .*)*)", text, re.MULTILINE)
        return set(re.findall(r"[\w.]+", found[1])) if found else set()

    body = re.sub(r"--.*|'[^']*'", "", text)
    tables = re.findall(r"(?<!distinct )\b(?:from|join) \(?([a-z_.]+)\b(?!\()", body)
    own = re.findall(r"(\w+) as \(", body)
    assert listed("Reads") == set(tables) - {*own, "select", "from"}
    assert listed("Takes") == query_inputs(
        path.relative_to(ROOT / "sql").with_suffix("").as_posix()
    )
    assert "getvariable" not in body


def test_a_query_is_refused_without_exactly_its_inputs():
    with pytest.raises(TypeError, match=r"takes \['complement'\]"):
        query("summarise/class_list")
    assert "'x'' or $y'" in query("summarise/class_list", complement="x' or $y")
