"""The Prefect flows. Prefect itself is imported only when one of them is asked for."""

import os
from importlib import import_module
from typing import TYPE_CHECKING, Any

# Prefect reads these as it is imported. It must contact no host that the user did not configure.
for _name, _value in {
    "DO_NOT_TRACK": "1",
    "PREFECT_SERVER_ANALYTICS_ENABLED": "false",
    "PREFECT_CLOUD_ENABLE_ORCHESTRATION_TELEMETRY": "false",
    "PREFECT_SERVER_EPHEMERAL_STARTUP_TIMEOUT_SECONDS": "180",
}.items():
    os.environ.setdefault(_name, _value)

if TYPE_CHECKING:
    from ._delivery import delivery_flow
    from ._rating import rating_flow

__all__ = ["delivery_flow", "rating_flow"]


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"._{name.removesuffix('_flow')}", __name__), name)
