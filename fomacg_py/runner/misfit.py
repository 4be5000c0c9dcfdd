"""Warns of a stream in the wrong format. To the engine it is all text, and passes through untouched."""

from __future__ import annotations

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable

_MOST_HEAD = 1 << 16


class FormatWatch:
    """Is shown the start of a stream that is read as `stream`, until it can tell whether that is right."""

    def __init__(self, stream: str, name: str, warn: Callable[[str], None]) -> None:
        self._stream = stream
        self._name = name
        self._warn = warn
        self._head: bytes | None = b""

    def see(self, chunk: bytes) -> None:
        """An empty chunk says that the stream has ended."""
        if self._head is None:
            return
        head = self._head + chunk[:_MOST_HEAD]
        is_final = not chunk or len(head) >= _MOST_HEAD
        is_settled = self._opens_well(head) or self._judge(head, is_final or b"\0" in chunk)
        self._head = None if is_settled or is_final else head

    def _opens_well(self, head: bytes) -> bool:
        """Settles the usual case without the imports of `_judge`, which would double a short run."""
        before_visl, visl_sign, _ = (b"\n" + head).partition(b'\n"<')
        if self._stream == "visl":
            return bool(visl_sign)
        return not head.startswith(b"{") and b"$" in before_visl.partition(b"^")[2]

    def _judge(self, head: bytes, is_final: bool) -> bool:
        """Says whether there was a warning. Every other format has a tab, a quote or a ^."""
        if not any(sign in head for sign in (b"\t", b'"', b"^")):
            return False
        from fomacg_py.streams.detection import evident_format
        from fomacg_py.streams.formats import FORMATS

        found = evident_format(head.decode("utf-8-sig", "replace"), is_final)
        if found is None or found == self._stream:
            return False
        self._warn(
            f"{self._name}:1: warning: this looks like {FORMATS[found].title}, but it is read as "
            f"{FORMATS[self._stream].title}, so no rule applies; `fomacg run --from {found}` reads it"
        )
        return True
