"""Reaching, from another command, the Prefect server on which a study is deployed."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from ...study.run_folder import workshop_in
from .._configured import configured_api_url
from .._servers import keep_quiet, point_at, require_reachable
from .state import Service


@contextmanager
def client_of(service: Service | None) -> Iterator[Any]:
    """A client of the service's server, or else of the one that the user has configured."""
    keep_quiet()
    with workshop_in(Path(tempfile.gettempdir())) as home:
        if service and service.is_in_reach and service.api_url != configured_api_url():
            point_at(service.api_url, home)
        require_reachable()
        from prefect.client.orchestration import get_client

        with get_client(sync_client=True) as client:
            yield client
