"""Secrets that are kept on Prefect's server. Prefect is imported only when one is asked for."""

import asyncio
from concurrent.futures import ThreadPoolExecutor
from contextvars import copy_context

from ..study.errors import Failure, UserError


def prefect_secret(name: str) -> str:
    from prefect.blocks.system import Secret

    try:
        with ThreadPoolExecutor(1) as thread:  # the caller's thread may have an event loop running
            secret = thread.submit(copy_context().run, asyncio.run, Secret.aload(name)).result()
    except ValueError:
        raise UserError(
            f'There is no Prefect secret "{name}". Create it on the server that credrate uses, '
            "or take its name out of [delivery.smtp] and use the environment."
        ) from None
    except Exception as error:
        raise Failure(f'The Prefect secret "{name}" cannot be read: {error}') from None
    return str(secret.get())  # pyright: ignore[reportAttributeAccessIssue]
