"""Writes the *_tables.h next to this script, from the Unicode data of Python and of `regex`."""

import textwrap
import unicodedata
from collections.abc import Iterable
from pathlib import Path

import regex

BLOCK = 64
CODE_POINTS = 0x110000
EVERYTHING = "".join(map(chr, range(CODE_POINTS)))
MAPPINGS = (str.casefold, str.upper, str.lower)

CATEGORY_ROOM = 32
CATEGORIES = (
    "Lu Ll Lt Lm Lo Mn Mc Me Nd Nl No Pc Pd Ps Pe Pi Pf Po Sm Sc Sk So Zs Zl Zp Cc Cf Cs Co Cn".split()
)
OTHER_PROPERTIES = """
    L M N P S Z C LC Letter Mark Number Punctuation Symbol Separator Uppercase_Letter Lowercase_Letter
    Titlecase_Letter Modifier_Letter Other_Letter Nonspacing_Mark Decimal_Number Dash_Punctuation
    Currency_Symbol Alphabetic Uppercase Lowercase White_Space Grapheme_Extend Latin Greek Cyrillic
    alpha upper lower space blank digit alnum punct word
""".split()


def table(declaration: str, values: Iterable[object]) -> str:
    lines = textwrap.wrap(" ".join(f"{value}," for value in values), 108)
    return f"static const {declaration}[] = {{\n" + "\n".join(lines) + "\n};\n"


def runs_of(members: str) -> list[tuple[int, int]]:
    """The runs of the characters in a class, which is in the syntax of `regex`."""
    return [run.span() for run in regex.finditer(f"(?V1)[{members}]+", EVERYTHING)]


def edges_of(members: str) -> tuple[int, ...]:
    return tuple(edge for run in runs_of(members) for edge in run)


def simple_mappings(char: str) -> list[str]:
    """Python has only the full mappings. Where one expands, a related one gives the simple mapping."""
    choices = ((char.casefold(), char.lower()), (char.upper(), char.title()), (char.lower(),))
    return [next((mapped for mapped in choice if len(mapped) == 1), char) for choice in choices]


def mapping_tables() -> list[str]:
    """A character's record is found in two steps, since most blocks of characters are alike."""
    last = max(ord(char) for char in EVERYTHING if any(mapping(char) != char for mapping in MAPPINGS))
    end = (last // BLOCK + 1) * BLOCK
    expansions = {"": 0}
    records: dict[str, int] = {}
    numbers = []
    for char in EVERYTHING[:end]:
        deltas = ",".join(str(ord(mapped) - ord(char)) for mapped in simple_mappings(char))
        full = [mapping(char) if len(mapping(char)) > 1 else "" for mapping in MAPPINGS]
        places = ",".join(str(expansions.setdefault(text, len(expansions))) for text in full)
        numbers.append(records.setdefault(f"{{{{{deltas}}},{{{places}}}}}", len(records)))
    blocks: dict[tuple[int, ...], int] = {}
    index = [blocks.setdefault(tuple(numbers[at : at + BLOCK]), len(blocks)) for at in range(0, end, BLOCK)]
    padded = (",".join(str(ord(char)) for char in text.ljust(3, "\0")) for text in expansions)
    return [
        f"/* The mappings are those of Unicode {unicodedata.unidata_version}. */\n"
        f"#define CASE_END {end}\n#define CASE_BLOCK {BLOCK}\n",
        table("uint8_t CASE_INDEX", index),
        table("uint16_t CASE_BLOCKS", (number for block in blocks for number in block)),
        table("CaseRecord CASE_RECORDS", records),
        table("Expansion EXPANSIONS", (f"{{{text}}}" for text in padded)),
    ]


def letter_tables() -> list[str]:
    names = ("Uppercase", "Alphabetic", "Cased", "Case_Ignorable")
    return [table(f"uint32_t {name.upper()}", edges_of(rf"\p{{{name}}}")) for name in names]


def variant_tables() -> list[str]:
    """The characters that fold to the same text as some other, and for each the next such in a ring."""
    by_folding: dict[str, list[int]] = {}
    for char in EVERYTHING:
        by_folding.setdefault(char.casefold(), []).append(ord(char))
    rings = [ring for ring in by_folding.values() if len(ring) > 1]
    following = {ring[at - 1]: point for ring in rings for at, point in enumerate(ring)}
    places = {point: place for place, point in enumerate(sorted(following))}
    return [
        table("uint32_t VARIANT_POINTS", places),
        table("uint16_t NEXT_VARIANT", (places[following[point]] for point in places)),
    ]


def property_tables() -> list[str]:
    runs = {category: runs_of(rf"\p{{{category}}}") for category in CATEGORIES}
    texts = {category: "".join(EVERYTHING[start:end] for start, end in runs[category]) for category in runs}
    packed = [start * CATEGORY_ROOM + n for n, category in enumerate(runs) for start, _ in runs[category]]
    packed.append(CODE_POINTS * CATEGORY_ROOM + len(CATEGORIES))
    edges: list[int] = []
    places: dict[tuple[int, ...], int] = {}
    rows = []
    for name in [*CATEGORIES, *OTHER_PROPERTIES]:
        whole = [category for category in CATEGORIES if not regex.search(rf"\P{{{name}}}", texts[category])]
        others = edges_of(rf"\p{{{name}}}" + "".join(rf"--\p{{{category}}}" for category in whole))
        if others not in places:
            places[others] = len(edges)
            edges += others
        bits = sum(1 << CATEGORIES.index(category) for category in whole)
        rows.append(f'{{"{name.lower().replace("_", "")}",{bits},{places[others]},{len(others)}}}')
    return [
        f"#define CATEGORY_ROOM {CATEGORY_ROOM}\n",
        table("uint32_t CATEGORY_RUNS", sorted(packed)),
        table("uint32_t PROPERTY_EDGES", edges),
        table("BuiltInProperty PROPERTIES", rows),
    ]


def main() -> None:
    heading = "/* Made by make_tables.py from the Unicode Character Database. Do not edit. */\n"
    for make in (mapping_tables, letter_tables, variant_tables, property_tables):
        path = Path(__file__).with_name(f"{make.__name__}.h")
        path.write_text("\n".join([heading, *make()]), encoding="ascii")


if __name__ == "__main__":
    main()
