"""Finding a source's files, and opening each by what it holds."""

import glob
import gzip
import os
import tempfile
import zlib
from collections.abc import Sequence
from pathlib import Path

from ..study.database import Database
from ..study.errors import UserError, place, suggestion
from ..study.settings_file import Study
from ..study.sources import Source
from .formats.delimited import open_delimited
from .formats.typed_tables import open_parquet, open_table
from .formats.workbook import open_workbook
from .limits import COLUMNS, FILES, UNPACKED_GZIP_BYTES
from .sheet import Remark, Sheet

_IS_FOR = {
    "table": "a DuckDB file",
    "sheet": "a workbook",
    "encoding": "a text file",
    "delimiter": "a text file",
}


def find_files(study: Study, source: Source, section: str) -> dict[str, Path]:
    """Each file under the name that messages use: its path from the settings file."""
    base = study.path.parent
    found: dict[Path, str] = {}
    for pattern in source.path:
        path = study.resolve(pattern)
        matches = [path] if path.exists() else _matches(base, pattern)
        if not matches:
            raise study.fault([*section.split("."), "path"], _missing(pattern, path))
        for match in matches:
            if not match.is_file():
                raise UserError(
                    f'{pattern} is not a file. For all in a folder, write "{pattern}/*.csv".'
                )
            name = match.relative_to(base).as_posix() if match.is_relative_to(base) else match.name
            found.setdefault(match.resolve(), str(match) if name in found.values() else name)
    if len(found) > FILES:
        raise UserError(f"[{section}] path matches over {FILES:,} files. Narrow it, or join them.")
    return {name: path for path, name in found.items()}


def open_sheet(
    db: Database,
    path: Path,
    name: str,
    source: Source,
    section: str,
    wanted: Sequence[str],
    scratch: Path,
) -> Sheet:
    """`wanted` are the headers that show which line, and which sheet, is the right one."""
    try:
        with path.open("rb") as file:
            start = file.read(12)
    except OSError as error:
        raise UserError(
            f"{name}: cannot be read ({error.strerror}). Is it open in Excel?"
        ) from None
    if start.startswith(b"\x1f\x8b") and path.parent != scratch:
        return open_sheet(
            db, _unpacked(path, name, scratch), name, source, section, wanted, scratch
        )
    if start.startswith(b"PAR1"):
        sheet, uses = open_parquet(db, path, name, source, section, wanted), ()
    elif start[8:] == b"DUCK":
        sheet, uses = open_table(db, path, name, source, section, wanted), ("table",)
    elif start.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        sheet, uses = open_workbook(path, name, source, section, wanted), ("sheet",)
    else:
        sheet, uses = open_delimited(path, name, source, section, wanted), ("encoding", "delimiter")
    for setting in (each for each in source.given(*_IS_FOR) if each not in uses):
        message = f"{setting} under [{section}] is for {_IS_FOR[setting]}, and has no effect here."
        sheet.remarks.append(Remark("info", "unused_setting", message))
    if source.timezone and not (start.startswith(b"PAR1") or start[8:] == b"DUCK"):
        message = "timezone is for Parquet and DuckDB. Here, each date is read as it is written."
        sheet.remarks.append(Remark("warning", "assumed_zone", message))
    if len(sheet.header.cells) > COLUMNS:
        where = place(name, sheet.header.number)
        raise UserError(f"{where}: over {COLUMNS:,} columns. Export only those that are needed.")
    return sheet


def _matches(base: Path, pattern: str) -> list[Path]:
    pattern = os.path.expanduser(pattern.replace("\\", "/"))  # noqa: PTH111
    names = glob.glob(pattern, root_dir=base, recursive=True)  # noqa: PTH207
    # "~$name.xlsx" is the lock that Excel keeps beside an open workbook.
    return [base / name for name in sorted(names) if not Path(name).name.startswith("~$")]


def _missing(pattern: str, path: Path) -> str:
    if not pattern.isprintable():
        return f"no file {pattern!r}. Write a Windows path with forward slashes."
    entries = path.parent.iterdir() if path.parent.is_dir() else ()
    beside = [entry.name for entry in entries if not entry.name.startswith(".")]
    hint = suggestion(path.name, beside, "files there") if beside else ""
    return f'there is no file "{pattern}" in {path.parent}. {hint or "Correct the path."}'


def _unpacked(path: Path, name: str, scratch: Path) -> Path:
    with gzip.open(path) as packed, tempfile.NamedTemporaryFile(dir=scratch, delete=False) as file:
        try:
            while chunk := packed.read(1 << 20):
                file.write(chunk)
                if file.tell() > UNPACKED_GZIP_BYTES:
                    raise UserError(
                        f"{name}: unpacks to over {UNPACKED_GZIP_BYTES:,} bytes. Split it."
                    )
        except (EOFError, gzip.BadGzipFile, zlib.error):
            raise UserError(
                f"{name}: the gzip file is cut short or damaged. Copy it again."
            ) from None
    return Path(file.name)
