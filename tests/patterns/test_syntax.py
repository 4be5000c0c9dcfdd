"""Each construct, with the result that ICU 72 gives."""

import pytest

from fomacg_py.base.errors import GrammarError
from fomacg_py.patterns import PatternSet, check, compile_patterns

# A pattern, strings that it is found in, and strings that it is not.
FINDS = [
    (r'^"<.*ing>"$', ['"<sing>"', '"<ing>"'], ['"<sings>"', '"<s\ning>"']),
    (r"^a|b$", ["ax", "xb"], ["xa", "bx"]),
    (r"a$", ["a", "a\n", "a\r\n", "a\x85", "a\u2028"], ["a\n\n", "a\nb", "a\n\r"]),
    (r"a\r$", ["a\r"], ["a\r\n"]),
    (r"a\z", ["a"], ["a\n"]),
    (r"(x|a\Z)", ["a\n"], ["ab"]),
    (r"^.$", ["é", "😀", "\t"], ["\n", "\v", "\f", "\x85", "\u2029", ""]),
    (r"(?s)^.\z", ["\n", "\r\n"], ["\n\r"]),
    (r"(?d)^.$", ["\r", "a\n"], ["\n", "a\r"]),
    (r"(?m)^b$", ["a\nb\r\nc"], ["ab\nc"]),
    (r"^\p{Lu}\P{Lu}$", ["Éa", "Ж1"], ["ÉA", "éa"]),
    (r"^\p{Greek}\p{IsLu}\p{InCyrillic}\p{sc=Latn}$", ["αAжé"], ["aAжé"]),
    (r"^\p{IDC}\p{javaLowerCase}$", ["1a"], ["-a"]),
    (r"^\w\d\s\h\v$", ["\u0301٣\u2003\t\f"], ["-1  \n"]),
    (r"^[[:upper:][:^alpha:]]+$", ["A1"], ["Aa"]),
    (r"^[\p{L}--[a-z]]$", ["é"], ["e", "1"]),
    (r"^[[a-z]&[^aeiou]]$", ["b"], ["a", "&"]),
    (r"^[a-z&&d-fx]$", ["d", "x"], ["a"]),
    (r"^[[a-z]-[b]\d]$", ["a"], ["b", "1"]),
    (r"^[]a-]$", ["]", "-"], ["b"]),
    (r"^[a-c-e]$", ["-", "e"], ["d"]),
    (r"\bé\b", ["é", "-é-"], ["aé", "é\u0301a"]),
    (r"a\B", ["ab", "a\u0301"], ["a", "a-"]),
    (r"^\R\z", ["\r\n", "\x85"], ["\n\r"]),
    (r"^\X$", ["e\u0301", "🇫🇮", "\u1100\u1161"], ["ab", "🇫🇮🇫"]),
    (r"^\x41\x{1F600}\u00e9\U0001F600\0101\cA\N{DIGIT ONE}\ud83d\ude00$", ["A😀é😀A\x011😀"], ["A"]),
    (r"^\Q.*\E+\y\<$", [".**y<"], ["aay<"]),
    ("(?x) a b # comment\n [c d]", ["abd"], ["a b c", "ab "]),
    (r"^a(?#comment)+$", ["aa"], ["b"]),
    (r"^a{2,3}$", ["aa", "aaa"], ["a", "aaaa"]),
    (r"^(ab){300}$", ["ab" * 300], ["ab" * 299, "ab" * 301]),
    (r"^a*+a", [], ["aaa"]),
    (r"^(?>a|ab)c", ["ac"], ["abc"]),
    (r"a(?=b)(?!bc)", ["ab"], ["abc", "a"]),
    (r"(?<=é|ab)(?<!xab)c", ["éc", "abc"], ["xabc", "c"]),
    (r"^(?<first>.)(.)\2\k<first>$", ["abba"], ["abab"]),
    (r"^(a)?\1b", ["aab"], ["b"]),
    (r"(?i)^straße$", ["STRASSE", "Straẞe", "ſtrasse"], ["strase"]),
    (r"(?i)^s(s)$", ["sS"], ["ß"]),
    (r"(?i)^ß+$", ["ssß"], ["s"]),
    (r"(?i)^[ß]$", ["ẞ"], ["ss"]),
    (r"(?i)^[^k]$", ["a"], ["K", "\u212a"]),
    (r"(?i)^\p{Lu}$", ["a"], ["1"]),
    (r"(?i)^(ß)\1$", ["ßSS"], ["ßs"]),
    (r"^(?i:a)b((?i)c)d$", ["AbCd"], ["ABCd", "AbCD"]),
]

GROUPS = [
    (r'^"<((.+?)s)=(.+)>"$', '"<éss=a=b>"', ["éss", "és", "a=b"]),
    (r"(a)|(b)", "xb", [None, "b"]),
    (r"(?:(a)|(b))+", "ab", ["a", "b"]),
    (r"(a*)*", "aa", [""]),
    (r"(a|ab)(c|bcd)?", "abcd", ["a", "bcd"]),
    (r"(a{1,3}?)(a*)", "aaa", ["a", "aa"]),
    (r"(?=(a+))(?!(b))", "baa", ["aa", None]),
    (r"(?<=(a{1,3}))b", "aaab", ["a"]),
    (r"(?>(a))x|ab", "ab", [None]),
]

FAULTS = [
    ("(a", "missing )"),
    ("a)", "unmatched ) at character 2"),
    ("a}", "unmatched }"),
    ("[a", "missing ]"),
    ("*a", "nothing for * to repeat"),
    ("(?=a)*", "nothing for * to repeat"),
    ("a{,2}", "malformed"),
    ("a{3,2}", "below the minimum"),
    ("a{99999999}", "count above"),
    ("[b-a]", "backwards"),
    (r"[a-\d]", "ends in a class"),
    ("[a--]", "right side"),
    (r"\p{Nothing}", "'Nothing'"),
    (r"\pL", "missing {"),
    (r"\N{NO SUCH}", "'NO SUCH'"),
    (r"\u12", "malformed"),
    (r"\x{110000}", "malformed"),
    ("a\\", "backslash"),
    (r"(a)\2", "group 2"),
    ("(?<n>a)(?<n>b)", "repeated group name"),
    ("(?<=a*)", "look-behind"),
    ("(?z)", "unknown flag"),
]


@pytest.mark.parametrize(("pattern", "found", "missed"), FINDS)
def test_finds(pattern, found, missed):
    patterns = PatternSet([(pattern, False)])
    assert [text for text in found + missed if patterns.matching(text)] == found
    assert [text for text in found + missed if patterns.search(0, text) is not None] == found


@pytest.mark.parametrize(("pattern", "text", "groups"), GROUPS)
def test_groups(pattern, text, groups):
    assert PatternSet([(pattern, False)]).search(0, text) == groups


@pytest.mark.parametrize(("pattern", "cause"), FAULTS)
def test_faults(pattern, cause):
    assert cause in check(pattern)
    with pytest.raises(GrammarError) as raised:
        compile_patterns([("a", False), (pattern, True)])
    assert pattern in str(raised.value)


def test_unicode_word_boundaries_are_refused():
    assert "not supported" in check(r"(?w)\b")


@pytest.mark.parametrize(("opener", "closer"), [("(b|", ")++"), ("(?>", "){1,2}"), ("(", ")*"), ("[", "]")])
def test_nesting_up_to_the_limit(opener, closer):
    deep = opener * 50 + "a" + closer * 50
    assert PatternSet([(deep, False), (deep, True)]).matching("a") == [0, 1]
    assert "levels" in check(opener + deep + closer)
