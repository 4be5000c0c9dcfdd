"""Tags one file. It is safe to do twice, even at once, so a job whose worker is lost is simply sent again."""

from __future__ import annotations

import os
from collections.abc import Callable
from contextlib import suppress
from typing import Literal, NamedTuple

from fomacg_py.base.errors import FomacgError, InputError
from fomacg_py.base.sources import file_chunks, packing
from fomacg_py.tools.corpus import receipts
from fomacg_py.tools.corpus.receipts import Content, Receipt, digest_of, input_stamp, output_stamp
from fomacg_py.tools.corpus.recipe import Recipe

_MOST_WARNINGS = 10


class Job(NamedTuple):
    source: str  # absolute, as is the folder, since a worker may stand elsewhere
    shown: str  # as the user spelled it
    size: int
    folder: str
    name: str
    recipe: str
    receipt: Receipt | None

    @property
    def target(self) -> str:
        return os.path.join(self.folder, self.name)


class Outcome(NamedTuple):
    status: Literal["tagged", "current", "failed"]
    messages: tuple[str, ...] = ()


def failure(message: str) -> Outcome:
    return Outcome("failed", (message,))


def looks_current(job: Job) -> bool:
    """Whether the receipt holds, by sizes and times alone."""
    with suppress(OSError):
        return (
            job.receipt is not None
            and job.receipt.recipe == job.recipe
            and job.receipt.input.stamp == input_stamp(os.stat(job.source))
            and job.receipt.output.stamp == output_stamp(os.stat(job.target))
        )
    return False


def work(recipe: Recipe, job: Job, progress: Callable[[int], object] | None = None) -> Outcome:
    try:
        return _work(recipe, job, progress)
    except FomacgError as error:  # a rule at fault is named by the grammar's line
        return failure(str(error) if str(error).startswith(job.shown) else f"{job.shown}: {error}")
    except OSError as error:
        return failure(f"{job.shown}: cannot write {job.target}: {error.strerror or error}")
    except MemoryError:
        return failure(f"{job.shown}: out of memory")


def _work(recipe: Recipe, job: Job, progress: Callable[[int], object] | None) -> Outcome:
    try:
        content = Content(input_stamp(os.stat(job.source)), digest_of(job.source))
    except OSError as error:
        raise InputError(f"{job.shown}: cannot read: {error.strerror}") from None
    old, source = job.receipt, os.path.relpath(job.source, job.folder)
    if old and (old.recipe, old.input.sha256) == (job.recipe, content.sha256) and os.path.isfile(job.target):
        output = _output(job.target)
        if output.sha256 == old.output.sha256:
            receipts.store(job.folder, Receipt(job.name, source, job.recipe, content, output))
            return Outcome("current")
    warnings: list[str] = []

    def warn(message: str) -> None:
        if len(warnings) <= _MOST_WARNINGS:
            more = f"{job.shown}: further warnings are left out"
            warnings.append(message if len(warnings) < _MOST_WARNINGS else more)

    partial = receipts.partial_path(job.folder)
    try:
        with open(partial, "xb") as file:
            with packing(file, recipe.compression) as packed:
                for piece in recipe.apply(file_chunks(job.source, job.shown, progress), job.shown, warn):
                    packed.write(piece)
            file.flush()
            os.fsync(file.fileno())  # or a power cut could leave the name without the content
        if input_stamp(os.stat(job.source)) != content.stamp:
            raise InputError(f"{job.shown}: the file changed while it was being read")
        os.makedirs(os.path.dirname(job.target), exist_ok=True)
        # The receipt goes first: one that matches no output is harmless, and it reserves the name.
        receipts.store(job.folder, Receipt(job.name, source, job.recipe, content, _output(partial)))
        os.replace(partial, job.target)
    finally:
        with suppress(OSError):
            os.unlink(partial)
    return Outcome("tagged", tuple(warnings))


def _output(path: str) -> Content:
    return Content(output_stamp(os.stat(path)), digest_of(path))
