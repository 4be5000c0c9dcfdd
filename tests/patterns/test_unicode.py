"""The tables of case mappings and properties."""

import unicodedata

import pytest
import regex

from fomacg_py.patterns import PatternSet
from fomacg_py.patterns._matcher import describe, fold, lower, upper

# These blocks have had the same case mappings in all Python versions that we support.
STABLE = "".join(
    map(chr, [*range(0x180), *range(0x370, 0x530), *range(0x1E00, 0x2000), *range(0xFB00, 0xFB18)])
)


@pytest.mark.parametrize(("ours", "python"), [(fold, str.casefold), (upper, str.upper), (lower, str.lower)])
def test_full_mappings(ours, python):
    for text in (*STABLE, STABLE, "𐐀𐐨😀", "ΐ" * 100, ""):
        assert ours(text) == python(text), ascii(text)


def test_final_sigma():
    assert lower("ΟΔΟΣ Σ ΑΣ.Α Α.Σ") == "οδος σ ασ.α α.ς"


def test_properties_and_simple_mapping():
    assert [describe(ord(char))[:2] for char in "Aaǅ1ⒶЖ中"] == [
        (True, True),
        (False, True),
        (False, True),
        (False, False),
        (True, True),
        (True, True),
        (False, True),
    ]
    assert "".join(chr(describe(ord(char))[2]) for char in "aßǆᾀ1𐐨") == "AßǄᾈ1𐐀"
    assert all(describe(ord(char))[0] for char in STABLE if unicodedata.category(char) == "Lu")
    assert describe(0xFFFFFFFF) == (False, False, 0xFFFFFFFF)


def test_built_in_properties_agree_with_the_regex_package():
    names = "L Lu Ll M N Nd P Pd S Z Cf alpha Upper lower word blank punct White_Space Latin Cyrillic".split()
    patterns = PatternSet([(rf"\p{{{name}}}", False) for name in names])
    peers = [regex.compile(rf"\p{{{name}}}") for name in names]
    for char in STABLE + "\u0301\u200d\u2028٣中😀\U0010ffff":
        assert patterns.matching(char) == [at for at, peer in enumerate(peers) if peer.match(char)], ascii(
            char
        )
