"""One run of a grammar over one stream."""

from __future__ import annotations

from fomacg_py.base.errors import FomacgError, GrammarError
from fomacg_py.runner._runner import Runner
from fomacg_py.runner.plan import enabled_rules, engine_options, stages

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable, Mapping
    from typing import Any

    from fomacg_py.grammar.model import Tag
    from fomacg_py.runner._runner import LoadedImage


def log_warning(message: str) -> None:
    import logging

    logging.getLogger("fomacg").warning("%s", message)


class Session(Runner):
    """`feed` takes the input in chunks of any size, and gives the output that is decided so far.

    `finish` gives the rest, and leaves the session ready for another input. So does an error, whose
    `output` has all that came before the fault.
    """

    def __init__(
        self,
        image: LoadedImage,
        options: Mapping[str, Any],
        name: str = "<input>",
        warn: Callable[[str], None] = log_warning,
        *,
        records: bool = False,
    ) -> None:
        self.name = name
        self.warn = warn
        self.faults = 0  # the requests that were given up, under null_flush
        delimiter = options["text_delimiter"]
        super().__init__(
            image,
            engine_options(options),
            stages(image, options),
            enabled_rules(image, options),
            options["stream"],
            "records" if records else options["output_stream"] or options["stream"],
            options["null_flush"],
            None if delimiter is None else self.compile_pattern(*_pattern(delimiter)),
        )

    # The engine calls the rest.

    def input_place(self) -> str:
        line, offset = self.position()
        return f"{self.name}:{line}: byte {offset + 1}" if offset else f"{self.name}:{line}"

    def note_warning(self, message: str) -> None:
        self.warn(message)

    def report(self, error: FomacgError) -> None:
        self.faults += 1
        self.warn(str(error))

    def note_rule(self, row: int, cohort: int, reading: int) -> bool:
        """Under `observed`: a rule has found a target reading. Says whether to hear how its tests go."""
        return False

    def note_onward(self, row: int, cohort: int) -> bool:
        """A rule's destination would not do, and it looks on. Says whether to hear those tests again."""
        return False

    def note_step(self, question: int, role: int, cohort: int, answer: int) -> None:
        """A state has asked an image.questions.Ask of a cohort; see layout.ROLES for `role`.

        The answer is 0 or 1; or -1 where a move from the cohort left the window, -2 where it met the origin.
        """

    def note_test(self, index: int, held: bool) -> None:
        """The rule's test of this index, as written, has ended."""

    def note_action(self, row: int, cohort: int) -> None:
        """Under `logged`: a rule has acted on a cohort."""

    def note_parent(self, row: int, child: int) -> None:
        """Under `logged`: a rule has set or removed a cohort's parent."""

    def parse_tag(self, text: bytes, unescape: bool) -> Tag:
        from fomacg_py.grammar.model import Tag
        from fomacg_py.grammar.tags import parse_tag

        spelling = text.decode(errors="replace")
        try:
            return parse_tag(spelling, unescape=unescape)
        except GrammarError:
            return Tag(spelling)  # the text has made it, so it is no fault of the grammar's

    def compile_pattern(self, pattern: str, ignore_case: bool) -> bytes:
        from fomacg_py.patterns import compile_patterns

        return compile_patterns([(pattern, ignore_case)])


def _pattern(delimiter: str) -> tuple[str, bool]:
    """A text delimiter is a bare pattern, or `/pattern/` with the flags r and i."""
    body, slash, flags = delimiter[1:].rpartition("/")
    if delimiter.startswith("/") and slash and not flags.strip("ri"):
        return body, "i" in flags
    return delimiter, False
