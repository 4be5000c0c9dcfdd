"""Writes case_tables.h, next to this script, from the Unicode data of Python and of `regex`."""

import textwrap
import unicodedata
from collections.abc import Iterable
from pathlib import Path

import regex

BLOCK = 64
EVERYTHING = "".join(map(chr, range(0x110000)))
MAPPINGS = (str.casefold, str.upper, str.lower)


def simple_mappings(char: str) -> list[str]:
    """Python has only the full mappings. Where one expands, a related one gives the simple mapping."""
    choices = ((char.casefold(), char.lower()), (char.upper(), char.title()), (char.lower(),))
    return [next((mapped for mapped in choice if len(mapped) == 1), char) for choice in choices]


def table(declaration: str, values: Iterable[object]) -> str:
    lines = textwrap.wrap(" ".join(f"{value}," for value in values), 108)
    return f"static const {declaration}[] = {{\n" + "\n".join(lines) + "\n};\n"


def property_table(name: str) -> str:
    runs = regex.finditer(rf"\p{{{name}}}+", EVERYTHING)
    return table(f"uint32_t {name.upper()}", (edge for run in runs for edge in run.span()))


def main() -> None:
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
    parts = [
        "/* Made by make_case_tables.py from the Unicode Character Database. Do not edit.\n"
        f"   The mappings are those of Unicode {unicodedata.unidata_version}. */\n"
        f"#define CASE_END {end}\n#define CASE_BLOCK {BLOCK}\n",
        table("uint8_t CASE_INDEX", index),
        table("uint16_t CASE_BLOCKS", (number for block in blocks for number in block)),
        table("CaseRecord CASE_RECORDS", records),
        table("Expansion EXPANSIONS", (f"{{{text}}}" for text in padded)),
        *map(property_table, ("Uppercase", "Alphabetic", "Cased", "Case_Ignorable")),
    ]
    Path(__file__).with_name("case_tables.h").write_text("\n".join(parts), encoding="ascii")


if __name__ == "__main__":
    main()
