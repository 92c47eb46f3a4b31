"""An OAuth token endpoint on loopback, for the client credentials grant."""

import json
import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, HTTPServer
from urllib.parse import parse_qsl

CLIENT_SECRET = "s3cret~of+the/app"


class _Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        form = dict(parse_qsl(self.rfile.read(int(self.headers["Content-Length"])).decode()))
        self.server.requests.append(form)
        status, answer = 200, {"access_token": self.server.token, "expires_in": self.server.life}
        if self.server.statuses:
            status, answer = self.server.statuses.pop(0), {}
        elif form["client_secret"] != CLIENT_SECRET:
            words = f"AADSTS7000222: {form['client_secret']} has expired."
            status, answer = 401, {"error": "invalid_client", "error_description": words}
        self.send_response(status)
        self.send_header("Location", self.path)
        self.end_headers()
        self.wfile.write(json.dumps(answer).encode())

    def log_message(self, *_):
        """Keeps the test's output clear."""


@contextmanager
def token_server(token):
    """Yields the server, whose `settings` are the [delivery.smtp.oauth] that lead to it."""
    with HTTPServer(("127.0.0.1", 0), _Handler) as server:
        server.token, server.life, server.requests, server.statuses = token, 3599, [], []
        server.settings = f"""
            [delivery.smtp.oauth]
            token_url = "http://127.0.0.1:{server.server_port}/token"
            client_id = "app"
        """
        threading.Thread(target=server.serve_forever, args=(0.02,), daemon=True).start()
        try:
            yield server
        finally:
            server.shutdown()
