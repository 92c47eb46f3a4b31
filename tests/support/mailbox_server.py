"""A real SMTP server on loopback, with TLS and a password, that can be told to misbehave."""

import asyncio
import base64
import email
import email.policy
import ssl
from contextlib import contextmanager

import trustme
from aiosmtpd.controller import Controller
from aiosmtpd.smtp import AuthResult
from processes import free_port

PASSWORD = "correct-horse-battery"


class Mailbox:
    def __init__(self):
        self.messages = []
        self.replies = {}  # a recipient, and the replies that it gets before it is accepted
        self.on_message = None
        self.silent_for = set()  # recipients whose message is kept, and never answered
        self.login_replies = []  # what logins are told before one is checked
        self.tokens = []  # those that XOAUTH2 accepts

    async def auth_XOAUTH2(self, server, arguments):
        said = base64.b64decode(arguments[1]) if arguments[1:] else await server.challenge_auth("")
        if said in [f"user=rates\1auth=Bearer {token}\1\1".encode() for token in self.tokens]:
            return AuthResult(success=True)
        await server.challenge_auth('{"status": "401"}')
        return AuthResult(success=False, handled=False, message="535 5.7.3 Unsuccessful")

    async def handle_RCPT(self, server, session, envelope, address, options):
        if self.replies.get(address):
            return self.replies[address].pop(0)
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, server, session, envelope):
        message = email.message_from_bytes(envelope.content, policy=email.policy.default)
        assert envelope.rcpt_tos == [message["To"]]
        if self.on_message and self.on_message(message) == "drop":
            return "451 Lost"
        self.messages.append(message)
        if message["To"] in self.silent_for:
            await asyncio.Event().wait()
        return "250 OK"

    def received(self):
        return [
            (m["To"], [part.get_filename() for part in m.iter_attachments()]) for m in self.messages
        ]

    def subjects(self, recipient):
        return [str(m["Subject"]) for m in self.messages if m["To"] == recipient]

    def last_text(self, recipient):
        return [m for m in self.messages if m["To"] == recipient][-1].get_body().get_content()


@contextmanager
def mail_server(folder, security="starttls", certified_name="127.0.0.1"):
    """Yields the mailbox, whose `settings` are the [delivery.smtp] that lead to it."""
    authority, context = trustme.CA(), ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    authority.issue_cert(certified_name).configure_cert(context)
    authority.cert_pem.write_to_path(str(folder / "ca.pem"))

    def authenticate(server, session, envelope, mechanism, login):
        if mailbox.login_replies:
            return AuthResult(success=False, handled=False, message=mailbox.login_replies.pop(0))
        return AuthResult(
            success=(login.login, login.password) == (b"rates", PASSWORD.encode()), handled=False
        )

    secured = {"tls_context": context, "require_starttls": True, "auth_required": True}
    if security == "tls":
        secured = {"ssl_context": context, "auth_require_tls": False}
    mailbox, port = Mailbox(), free_port()
    mailbox.settings = f"""
        [delivery.smtp]
        host = "127.0.0.1"
        port = {port}
        security = "{security}"
        username = "rates"
        ca_file = '{folder / "ca.pem"}'
        retry_seconds = [0, 0]
    """
    server = Controller(
        mailbox,
        "127.0.0.1",
        port,
        authenticator=authenticate,
        server_hostname="localhost",
        ready_timeout=60,
        **secured,
    )
    server.start()
    try:
        yield mailbox
    finally:
        server.stop()
