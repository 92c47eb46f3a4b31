"""Faults that the user can put right. They end a command with status 2 and no traceback."""

from collections.abc import Iterable, Sequence
from difflib import get_close_matches


class UserError(Exception):
    """The message says where, what, and what to do."""


class SettingFault(UserError):
    """A setting that does not suit the data. `Study.locating` adds its file and line."""

    def __init__(self, keys: Sequence[str], message: str) -> None:
        super().__init__(message)
        self.keys = keys


class Failure(Exception):
    """A fault outside the settings and data that still needs no traceback. Status 1."""


def place(file: str, line: int | None = None, column: str | None = None) -> str:
    parts = [file, f"line {line}" if line else "", f'column "{column}"' if column else ""]
    return ", ".join(part for part in parts if part)


def suggestion(wrong: str, known: Iterable[str], noun: str = "choices") -> str:
    """The nearest known name, or else all of them."""
    by_folded = {name.casefold(): name for name in known}
    if near := get_close_matches(wrong.casefold(), by_folded, n=1):
        return f'Did you mean "{by_folded[near[0]]}"?'
    return f"The {noun} are: {listing(by_folded.values(), 30)}."


def listing(items: Iterable[object], most: int = 8) -> str:
    texts = [str(item) for item in items]
    rest = f" and {len(texts) - most:,} more" if len(texts) > most else ""
    return ", ".join(texts[:most]) + rest


def quoted(texts: Iterable[str]) -> str:
    return listing(f'"{text}"' for text in texts)


def counted(number: int, noun: str, plural: str | None = None) -> str:
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"
