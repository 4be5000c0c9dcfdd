"""`cg-mwesplit`: splits multiwords into their words. streams/multiwords.py says how."""

from __future__ import annotations

from fomacg_py.base.arguments import Flag, UsageError, parse
from fomacg_py.base.errors import FomacgError
from fomacg_py.cli.callers.ruleless import ruleless
from fomacg_py.cli.pump import input_name, pump, to_stderr
from fomacg_py.cli.standing_in import HELP, show_help, version
from fomacg_py.runner.compiled import image_of
from fomacg_py.runner.misfit import FormatWatch
from fomacg_py.runner.options import WINDOW_MARK
from fomacg_py.runner.session import Session

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

    from fomacg_py.streams.multiwords import Splitter

_DESCRIPTION = "Split each multiword of a VISL stream whose readings agree on the wordforms of its parts."
_FLAGS = {"options": (Flag("--version", "show the version", version=True), HELP)}
_SIGNS = (b' "<', b"<STREAMCMD:IGNORE>")  # without these there is nothing to split, and nothing to import


class _Splitting:
    """A session that splits the multiwords in the engine's output, and ends each window with a blank line."""

    faults = 0

    def __init__(self) -> None:
        grammar, options = ruleless({"stream": "visl"})
        self.name = input_name(None)
        self._session = Session(image_of(grammar), {**options, "mark_windows": True}, self.name, to_stderr)
        self._splitter: Splitter | None = None

    def feed(self, chunk: bytes, /) -> bytes:
        return self._step(lambda: self._session.feed(chunk))

    def finish(self) -> bytes:
        return self._step(self._session.finish)

    def _step(self, step: Callable[[], bytes]) -> bytes:
        try:
            return self._split(step())
        except FomacgError as error:
            error.output = self._split(error.output)
            raise

    def _split(self, output: bytes) -> bytes:
        if self._splitter is None:
            if not any(sign in output for sign in _SIGNS):
                return output.replace(WINDOW_MARK, b"\n")
            from fomacg_py.streams.items import Context
            from fomacg_py.streams.multiwords import Splitter

            self._splitter = Splitter(Context(self.name, to_stderr))
        return "\n".join([self._splitter.split(part.decode()) for part in output.split(WINDOW_MARK)]).encode()


def run(arguments: list[str]) -> int:
    settings, others = parse(arguments, _FLAGS)
    if others:
        raise UsageError(f"{others[0]} is not a flag; the stream comes on standard input")
    if "help" in settings:
        return show_help("cg-mwesplit <IN >OUT", _DESCRIPTION, _FLAGS)
    if "version" in settings:
        print(version("Multiword Splitter"))
        return 0
    session = _Splitting()
    return pump(session, None, None, FormatWatch("visl", session.name, to_stderr).see)
