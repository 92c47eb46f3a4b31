"""A Prefect server as a child process. It ends when its parent does, however that ends.

Usage: python -m credrate.flows._server_process temporary|standing HOST PORT...

It takes the first port that is free, and prints it. Holding the port from then on is what keeps
two servers that start together apart.
"""

import gc
import os
import signal
import socket
import sys
import threading
import time

from filelock import FileLock


def _end_with_parent() -> None:
    os.read(0, 1)  # the parent never writes, so this returns when its end of the pipe closes
    signal.raise_signal(signal.SIGTERM)
    time.sleep(10)
    os._exit(1)


def _listen(host: str, ports: tuple[str, ...]) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    for port in ports:
        try:
            listener = socket.create_server((host, int(port)), family=family)
        except OSError:
            continue
        listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        return listener
    print("none", flush=True)
    os._exit(1)


def main(kind: str, host: str, *ports: str) -> None:
    with FileLock("server.lock", timeout=60):  # a killed service's server takes a moment to end
        listener = _listen(host, ports)
        print(listener.getsockname()[1], flush=True)
        os.dup2(2, 1)
        gc.set_threshold(50_000)  # building the app makes millions of objects, and little garbage
        threading.Thread(target=_end_with_parent, daemon=True).start()
        import uvicorn
        from prefect.server.api.server import create_app

        app = create_app(ephemeral=kind == "temporary", final=True)
        config = uvicorn.Config(app, log_level="warning", timeout_graceful_shutdown=3)
        uvicorn.Server(config).run([listener])


if __name__ == "__main__":
    main(*sys.argv[1:])
