"""The progress bar, the messages, and the count of how the files fared."""

from __future__ import annotations

import os
import sys
from collections import Counter

from tqdm import tqdm

from fomacg_py.tools.corpus.jobs import Job, Outcome


class Tally:
    """The bar counts stored bytes of the files in `jobs`. `shown=None` draws it only on a terminal."""

    def __init__(self, jobs: list[Job], shown: bool | None, quiet: bool) -> None:
        self.counts: Counter[str] = Counter()
        self._quiet, self._files, self._ended = quiet, len(jobs), 0
        self._read: dict[str, int] = {}
        self._bar = tqdm(
            total=sum(job.size for job in jobs),
            desc=f"0/{len(jobs)} files",
            unit="B",
            unit_scale=True,
            disable=True if not jobs else None if shown is None else not shown,
        )

    def tell(self, message: str) -> None:
        tqdm.write(message, sys.stderr)

    def advance(self, job: Job, position: int) -> None:
        self._bar.update(min(position, job.size) - self._read.get(job.name, 0))
        self._read[job.name] = min(position, job.size)

    def end(self, job: Job, outcome: Outcome) -> None:
        self.counts[outcome.status] += 1
        self._ended += 1
        self._bar.set_description_str(f"{self._ended}/{self._files} files", refresh=False)
        self.advance(job, job.size)
        del self._read[job.name]
        failed = outcome.status == "failed"
        for message in outcome.messages if failed or not self._quiet else ():
            self.tell(message)
        if failed and os.path.isfile(job.target):
            self.tell(f"{job.shown}: {job.name} is from an earlier run, and is left as it was")

    def close(self) -> None:
        self._bar.close()

    def summary(self) -> str:
        counts = self.counts
        return f"{counts['tagged']} tagged, {counts['current']} up to date, {counts['failed']} failed"
