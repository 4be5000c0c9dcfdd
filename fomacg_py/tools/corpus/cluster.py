"""Runs jobs on a Dask cluster, whose workers see the inputs and the folder at the same paths."""

from __future__ import annotations

import logging
import os
import warnings
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import CancelledError
from importlib import import_module
from itertools import islice
from typing import Any

from fomacg_py import __version__
from fomacg_py.base.errors import InputError
from fomacg_py.tools.corpus.jobs import Job, Outcome, failure, work
from fomacg_py.tools.corpus.receipts import HIDDEN
from fomacg_py.tools.corpus.recipe import Recipe

_MOST_SUBMITTED = 2000
_CONNECT_SECONDS = 10


def _shared(recipe: Recipe) -> Recipe:
    return recipe


def _work(recipe: Recipe, job: Job, version: str) -> Outcome:
    if version != __version__:
        raise InputError(f"a worker has fomacg {__version__}, and this machine has {version}")
    if not os.path.isdir(os.path.join(job.folder, HIDDEN)):
        raise InputError(f"a worker does not see {job.folder}; the workers must share this file system")
    return work(recipe, job)


def run_on_cluster(
    recipe: Recipe, jobs: list[Job], address: str, tell: Callable[[str], None]
) -> Generator[tuple[Job, Outcome], None, None]:
    try:
        distributed: Any = import_module("distributed")
    except ImportError:
        raise InputError("--scheduler needs the extra: pip install 'fomacg[dask]'") from None
    if not address:  # Dask would start a cluster of its own
        raise InputError("--scheduler needs an address, such as tcp://HOST:8786")
    logging.getLogger("distributed").setLevel(logging.CRITICAL)  # it logs tracebacks for what is told below
    try:
        client = distributed.Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError, TypeError, RuntimeError) as error:
        raise InputError(f"{address}: cannot reach a Dask scheduler: {error}") from None
    try:
        if not client.nthreads():
            tell(f"{address}: waiting for a worker")
        yield from _run(distributed, client, recipe, jobs)
    except (CancelledError, OSError):
        raise InputError(f"{address}: the scheduler is lost; run the command again to resume") from None
    except Exception as error:  # whatever the cluster raises, such as a worker's ImportError
        raise InputError(f"{address}: the cluster cannot run the jobs: {error}") from None
    finally:
        client.close()


def _run(distributed: Any, client: Any, recipe: Recipe, jobs: list[Job]) -> Iterator[tuple[Job, Outcome]]:
    # The recipe is the result of a task. Scattered data would be lost with the last worker that held it.
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Sending large graph")
        shared = client.submit(_shared, recipe, pure=False)
    waiting, running, finished = iter(jobs), {}, distributed.as_completed(loop=client.loop)

    def submit(number: int) -> None:
        for job in islice(waiting, number):
            future = client.submit(_work, shared, job, __version__, pure=False, priority=job.size)
            running[future.key] = job
            finished.add(future)

    submit(_MOST_SUBMITTED)
    for future in finished:
        job = running.pop(future.key)
        try:
            outcome = future.result()
        except distributed.KilledWorker:
            outcome = failure(f"{job.shown}: every worker that took it has died")
        future.release()
        submit(1)
        yield job, outcome
