"""Turn failures into a message and an exit status, for every command."""

import gc
import os
import sys

from fomacg_py.base.arguments import UsageError
from fomacg_py.base.errors import FomacgError

TYPE_CHECKING = False  # importing typing would slow the start of fomacg-proc
if TYPE_CHECKING:
    from collections.abc import Callable

_OBJECTS_BETWEEN_COLLECTIONS = 20_000  # more than a start makes, and none of those is garbage


def guarded(program: str, command: "Callable[[], int]") -> int:
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    try:
        status = command()
        sys.stdout.flush()
        return status
    except BrokenPipeError:
        _drop_stdout()
        return 141
    except KeyboardInterrupt:
        return 130
    except UsageError as error:
        print(f"{program}: {error}; see {program} --help", file=sys.stderr)
        return 2
    except FomacgError as error:
        message = str(error)
    except MemoryError:
        message = f"{program}: out of memory"
    except OSError as error:
        message = f"{program}: {error.filename or 'output'}: {error.strerror or error}"
    try:
        sys.stdout.flush()
    except OSError:
        _drop_stdout()
    print(message, file=sys.stderr)
    return 1


def _drop_stdout() -> None:
    """Keep Python's own flush at exit from failing a second time."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
