"""What a mail server's refusal means: whether to try again, and what to tell the user."""

import re
import smtplib
import ssl

from .oauth import NoToken

_USE_OAUTH = "Ask its administrator, or log in with [delivery.smtp.oauth]."
_LOGIN_FAULTS = {
    "5.7.30": f"the server no longer takes passwords. {_USE_OAUTH}",
    "5.7.139": (
        "a policy of the server blocks this login, or SMTP is switched off for the mailbox; "
        f"the password may be right. {_USE_OAUTH}"
    ),
}


def is_temporary(error: OSError) -> bool:
    if isinstance(error, NoToken):
        return error.temporary
    if isinstance(error, smtplib.SMTPResponseException):
        return error.smtp_code < 500
    if isinstance(error, smtplib.SMTPException):
        return isinstance(error, smtplib.SMTPServerDisconnected)
    return not isinstance(error, ssl.SSLCertVerificationError)


def reason(error: OSError, *, by_token: bool) -> str:
    if not isinstance(error, smtplib.SMTPResponseException):
        return str(error)
    code, text = error.smtp_code, error.smtp_error
    text = text.decode(errors="replace") if isinstance(text, bytes) else text
    if not isinstance(error, smtplib.SMTPAuthenticationError):
        return f"{code} {' '.join(text.split())}"
    # Only the codes of this reply are shown, since its words could echo what was sent.
    status = "".join(re.findall(r"^[245]\.\d{1,3}\.\d{1,3}\b", text))
    meaning = "the user name or password was not accepted."
    if code < 500:
        meaning = "the server cannot check logins just now. Try again later."
    elif status in _LOGIN_FAULTS and not by_token:
        meaning = _LOGIN_FAULTS[status]
    elif by_token:
        meaning = "the token was not accepted. The application needs leave to send as username."
    return f"{f'{code} {status}'.strip()}: {meaning}"
