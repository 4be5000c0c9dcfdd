"""The numbers that the arcs and states of an analyzer carry. cython_ext/analyzer has the same values."""

Symbols = tuple[int, ...]

# A symbol is 0 for the empty string, a code point, or a tag's number plus FIRST_TAG. From FIRST_WEIGHTED
# up, it is a row in the table of output symbols that carry a weight.
FIRST_TAG = 0x110000
FIRST_WEIGHTED = 0x800000
SURROGATES = range(0xD800, 0xE000)  # code points that are no characters

# The directions in which an entry holds.
ANALYSIS, GENERATION, BOTH = 1, 2, 3

# What a final state ends: a word of one of the section types, or a form to generate.
STANDARD, INCONDITIONAL, POSTBLANK, PREBLANK, GENERATES = 1, 2, 4, 8, 16
SECTIONS = STANDARD | INCONDITIONAL | POSTBLANK | PREBLANK
SECTION_TYPES = {
    "standard": STANDARD,
    "inconditional": INCONDITIONAL,
    "postblank": POSTBLANK,
    "preblank": PREBLANK,
}

_TAG_ESCAPES = str.maketrans({character: "\\" + character for character in "^$/\\<>"})
_TEXT_ESCAPES = str.maketrans({character: "\\" + character for character in "^$/\\<>[]{}@"})


def spell(text: str) -> Symbols:
    return tuple(map(ord, text))


def escape(text: str) -> str:
    """Text as a stream holds it."""
    return text.translate(_TEXT_ESCAPES)


def tag_text(tag: str) -> str:
    """A tag as a stream holds it."""
    return f"<{tag.translate(_TAG_ESCAPES)}>"
