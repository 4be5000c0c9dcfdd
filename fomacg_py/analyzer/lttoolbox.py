"""Read a dictionary that lt-comp has compiled, such as a language pair's .automorf.bin.

The file is a run of numbers, of one to four bytes each. A list is its length and its items, and a text is a
list of code points. In order, it has:

- since lttoolbox 3.5, `LTTB` and 8 bytes of feature bits;
- the alphabet, as a text, and the list of tags, without their brackets;
- the list of pairs of symbols. With T tags, the number T is the empty symbol. Those above it are T plus a
  code point, and those below it are the tags, backwards;
- the list of sections. Each has a name that ends in its type, such as `main@standard`; since 3.5, `LTTD`
  and 8 bytes, of which the last bit says that there are weights; its start; the list of its final states;
  and the list of its states, each a list of arcs.

The older layout has no mark, so it is known only by making sense.
"""

from __future__ import annotations

from fomacg_py.analyzer._machines import BinaryReader
from fomacg_py.analyzer.lexicon import Lexicon, Weights
from fomacg_py.analyzer.stored import pack
from fomacg_py.analyzer.symbols import FIRST_TAG, SECTION_TYPES, SECTIONS, SURROGATES, Symbols
from fomacg_py.base.errors import FormatError, LimitError

_FILE_MARK, _SECTION_MARK = b"LTTB", b"LTTD"
_WEIGHTED = 1  # the only feature that there is


class _UnknownFeature(Exception):
    pass


class Dictionary:
    """A compiled dictionary. Its machine starts with an empty arc to each section, sorted by name."""

    def __init__(self, data: bytes, name: str) -> None:
        self._data = data
        self.weights = Weights()
        self._reader = BinaryReader(data, self.weights.symbol)
        try:
            self._read_symbols()
            self._read_sections()
        except FormatError as cause:
            raise FormatError(
                f"{name}: the lttoolbox dictionary is damaged: {cause}; install or compile it again"
            ) from None
        except LimitError as cause:
            raise LimitError(f"{name}: {cause}") from None
        except _UnknownFeature:
            raise FormatError(
                f"{name}: the lttoolbox dictionary has features that this release does not know; "
                "upgrade fomacg, or build it from its .dix"
            ) from None

    def stored(self) -> bytes:
        """The analyzer that gives lt-proc's output."""
        machine, finals = self._reader.machine, self._reader.final_weights
        return pack(machine, self.tags, self.alphabet, {}, self.weights.rows(), finals, as_lt_proc=True)

    def add_to(self, lexicon: Lexicon) -> None:
        """Make its entries part of a larger build."""
        machine, nfa = self._reader.machine, lexicon.nfa
        lexicon.alphabet.update(self.alphabet)
        tags = [lexicon.tag(name) for name in self.tags]
        weighted = self.weights.rows()

        def translated(symbol: int) -> Symbols:
            if (row := Weights.row_of(symbol)) is not None:
                plain, weight = weighted[row]
                return translated(plain) + lexicon.weight(weight)
            return tags[symbol - FIRST_TAG] if symbol >= FIRST_TAG else (symbol,)

        states = [nfa.state() for _ in range(machine.states)]
        for _, _, start in machine.arcs(0):
            nfa.link(nfa.branch(), states[start])
        for state in range(1, machine.states):
            for surface, analysis, target in machine.arcs(state):
                nfa.path(states[state], translated(surface), translated(analysis), states[target])
            if section := machine.finality(state) & SECTIONS:
                weight = lexicon.weight(self._reader.final_weights.get(state, 0))
                nfa.path(states[state], (), weight, lexicon.final(section))

    def _features(self, mark: bytes, known: int) -> int:
        if not self._data.startswith(mark, self._reader.at):
            return 0
        features = int.from_bytes(self._reader.take(12)[4:], "big")
        if features & ~known:
            raise _UnknownFeature
        return features

    def _read_symbols(self) -> None:
        reader = self._reader
        self._features(_FILE_MARK, 0)
        # Some versions wrote half of a surrogate pair for a letter. It matches nothing.
        self.alphabet = {chr(code) for code in _codes(reader) if code not in SURROGATES}
        self.tags = _tags(reader)
        for _ in range(reader.count()):
            surface = _symbol(reader, len(self.tags))
            reader.add_pair(surface, _symbol(reader, len(self.tags)))

    def _read_sections(self) -> None:
        reader = self._reader
        count = reader.count()
        reader.reserve_start(count)
        starts: dict[str, int] = {}
        for _ in range(count):
            name = _text(reader)
            kind = name.rpartition("@")[2]
            if kind not in SECTION_TYPES or name in starts:
                raise FormatError(f"the section {name[:60]!r} comes twice, or is of no known type")
            weighted = self._features(_SECTION_MARK, _WEIGHTED) == _WEIGHTED
            starts[name] = reader.read_section(SECTION_TYPES[kind], weighted)
        if reader.at < len(self._data):
            raise FormatError(f"it has {len(self._data):,} bytes, and its sections end at {reader.at:,}")
        reader.lead_to([starts[name] for name in sorted(starts, key=lambda name: name.encode("utf-16-be"))])


def is_compiled(data: bytes) -> bool:
    """Whether this is a compiled dictionary, even one that is damaged past the name of its first section."""
    if data.startswith(_FILE_MARK):
        return True
    reader = BinaryReader(data, Weights().symbol)
    try:
        _codes(reader)
        tags = _tags(reader)
        for _ in range(2 * reader.count()):
            _symbol(reader, len(tags))
        return reader.count() > 0 and _text(reader).rpartition("@")[2] in SECTION_TYPES
    except FormatError:
        return False


def _codes(reader: BinaryReader) -> list[int]:
    codes = [reader.number() for _ in range(reader.count())]
    if any(code >= FIRST_TAG for code in codes):
        raise FormatError(f"the text before byte {reader.at:,} is not Unicode")
    return codes


def _text(reader: BinaryReader) -> str:
    spelt = "".join(map(chr, _codes(reader)))
    try:
        return spelt.encode("utf-16", "surrogatepass").decode("utf-16")  # joins the halves of a pair
    except UnicodeDecodeError:
        raise FormatError(f"the text before byte {reader.at:,} is not Unicode") from None


def _tags(reader: BinaryReader) -> list[str]:
    tags = [_text(reader) for _ in range(reader.count())]
    for tag in tags:
        if "\n" in tag or "\0" in tag:
            raise FormatError(f"the tag {tag[:60]!r} holds a line break or a NUL")
    return tags


def _symbol(reader: BinaryReader, tag_count: int) -> int:
    code = reader.number() - tag_count
    if code >= FIRST_TAG or code in SURROGATES:
        raise FormatError(f"the symbol before byte {reader.at:,} is neither a character nor a tag")
    return code if code >= 0 else FIRST_TAG - code - 1
