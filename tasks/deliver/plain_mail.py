"""Text as a message. Names from the data reach a header only as one line of plain text."""

from email.message import EmailMessage
from email.policy import SMTP
from email.utils import formatdate
from importlib.resources import files
from typing import Any

import jinja2

MARK = "Auto-Submitted", "auto-generated"


def envelope(sender: str, recipient: str, subject: str, body: str) -> EmailMessage:
    message = EmailMessage(SMTP.clone(cte_type="7bit"))
    message["From"], message["To"] = sender, recipient
    # "=?" opens an encoded word, which could carry a line break past the check for one.
    message["Subject"] = one_line(subject).replace("=?", "= ?")
    message["Date"] = formatdate()
    message.add_header(*MARK)
    message.set_content(body)
    return message


def one_line(text: str, longest: int | None = None) -> str:
    return " ".join("".join(c if c.isprintable() else " " for c in text).split())[:longest]


def titled(study: str, effective: str) -> str:
    """A study in a subject. However long its name, the date is kept."""
    return one_line(study, 200) + (f", effective {effective}" if effective else "")


def filled(template: str, **values: Any) -> str:
    source = files("credrate.templates").joinpath(template).read_text(encoding="utf-8")
    return jinja2.Template(
        source, trim_blocks=True, keep_trailing_newline=True, undefined=jinja2.StrictUndefined
    ).render(values)
