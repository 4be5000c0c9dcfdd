"""Seeded mutation. FOMACG_FUZZ_SECONDS makes each target go on for that long."""

import faulthandler
import os
import random
import sys
import time
from itertools import count

from fomacg_py.base.errors import FomacgError

_HANG = 120  # seconds for one input, which a slow machine may need to reach a limit under the sanitizers


def _watch():
    if "FOMACG_FUZZ_LOG" in os.environ:
        faulthandler.dump_traceback_later(_HANG, exit=True, file=sys.__stderr__)


def rounds(least):
    end = time.monotonic() + float(os.environ.get("FOMACG_FUZZ_SECONDS", "0"))
    first = int(os.environ.get("FOMACG_FUZZ_SEED", "0"))
    log = os.environ.get("FOMACG_FUZZ_LOG")
    try:
        for seed in count(first):
            if seed - first >= least and time.monotonic() > end:
                return
            if log:  # a crash leaves no other trace of its seed
                with open(log, "w") as file:
                    file.write(f"{seed}\n")
            _watch()
            yield random.Random(seed)
    finally:
        faulthandler.cancel_dump_traceback_later()


def mutated(generator, data, pieces):
    """Text or bytes, with a few stretches dropped, overwritten, repeated or replaced by one of `pieces`."""
    for _ in range(generator.choice((1, 1, 2, 4))):
        at, source = generator.randrange(len(data) + 1), generator.randrange(len(data) + 1)
        copy = data[source : source + generator.choice((1, 4, 20, 40))] * generator.choice((1,) * 7 + (300,))
        new = generator.choice((data[:0], copy, generator.choice(pieces), generator.choice(pieces)))
        data = data[:at] + new + data[at + generator.choice((0, 1, 2, len(new), len(new))) :]
    return data


def outcome(session, chunks):
    """All the output, and whether the stream was taken to its end."""
    _watch()
    output = b""
    try:
        for chunk in chunks:
            output += session.feed(chunk)
        return output + session.finish(), True
    except FomacgError as error:
        return output + error.output, False
