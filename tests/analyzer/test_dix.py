import random

import pytest

from fomacg_py.analyzer import build_analyzer
from fomacg_py.base.errors import InputError, LimitError

NOUN = '<p><l/><r><s n="n"/></r></p>'


def test_alternatives_and_variants(build, data):
    source = (data / "small.dix").read_bytes()
    assert build(source, alt="us").lookup("color") == ["color<n><sg>"]
    assert (
        build(source).lookup("shoppe") == build(source, variant="old").lookup("shoppe") == ["shoppe<n><sg>"]
    )
    assert build(source, variant="new").lookup("shoppe") == []


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be"])
def test_as_editors_save_it(build, small, data, encoding):
    text = "\n" + (data / "small.dix").read_text(encoding="utf-8").replace("\n", "  \r\n")
    assert build(text.encode(encoding)).to_bytes() == small.to_bytes()


def test_declared_encoding(build, small, data):
    text = (data / "small.dix").read_text(encoding="utf-8")
    assert build(text.replace("UTF-8", "ISO-8859-1").encode("latin-1")).to_bytes() == small.to_bytes()
    assert build(text.encode("cp1252"), encoding="cp1252").to_bytes() == small.to_bytes()
    with pytest.raises(InputError, match="source:3: byte 0xe9.*--encoding"):
        build(text.encode("cp1252"))


@pytest.mark.parametrize(
    ("entries", "pardefs", "message"),
    [
        ('<e><i>a<s n="nn"/></i></e>', "", ":3: the tag 'nn' has no <sdef>"),
        ('<e><par n="nouns"/></e>', '<pardef n="noun"/>', ":3: .*not defined above; did you mean 'noun'"),
        ("", '<pardef n="a"><e><par n="a"/></e></pardef>', ":2: the pardef 'a' refers to itself"),
        (
            "",
            '<pardef n="a"><e><par n="b"/></e></pardef><pardef n="b"><e><par n="a"/></e></pardef>',
            ":2: the pardef 'b' is not defined above.*cycle",
        ),
        ("<e><i>a</e>", "", ":3: cannot read the XML"),
        ("<e>a<i>b</i></e>", "", ":3: the text 'a' in <e>"),
        ("<e><p><l>a</l></p></e>", "", ":3: <p> holds one <l> and then one <r>"),
        ('<e r="lr"><i>a</i></e>', "", ':3: r="lr" is neither'),
        ("<e><i>a<prm/></i></e>", "", ":3: <prm> is not supported"),
        ("<e><i>a</i></e>\n<entry/><e><i>b</i></e>", "", ":4: <entry> is not allowed in <section>"),
        ("<e><i><b/>a</i></e>", "", ":3: .*starts with a space"),
        ("<e><re>(a</re></e>", "", ":3: .*a group is not closed"),
        ("<e><re>[z-a]</re></e>", "", ":3: .*runs backwards"),
        (f"<e><re>{'(' * 5000}</re></e>", "", ":3: .*nested past the limit"),
        ("", "", "there are no entries"),
    ],
)
def test_faults_name_their_line(build, dix, entries, pardefs, message):
    with pytest.raises(InputError, match=message):
        build(dix(entries, pardefs))


def test_entities_are_never_expanded(build, dix, tmp_path):
    (tmp_path / "secret").write_text("word")
    external = f'<!DOCTYPE dictionary [<!ENTITY e SYSTEM "{(tmp_path / "secret").as_uri()}">]>'
    with pytest.raises(InputError, match="source:3: the entity &e; is not expanded"):
        build(external + dix("<e><i>a&e;</i></e>"))
    levels = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(10))
    for entry in ("<e><i>&e10;</i></e>", '<e lm="&e10;"><i>a</i></e>'):
        with pytest.raises(InputError, match="entity"):
            build(f'<!DOCTYPE dictionary [<!ENTITY e0 "ha">{levels}]>' + dix(entry))


def test_growth_is_limited(build, dix, monkeypatch):
    monkeypatch.setattr("fomacg_py.analyzer.dix.MAX_PARDEF_STATES", 10_000)
    doubling = "".join(f'<pardef n="{n + 1}"><e><par n="{n}"/><par n="{n}"/></e></pardef>' for n in range(60))
    with pytest.raises(LimitError, match="source:2: .*10,000 states"):
        build(dix("", '<pardef n="0"><e><i>a</i></e></pardef>' + doubling))
    with pytest.raises(LimitError, match="source:3: .*100,000 states"):
        build(dix(f"<e><re>[ab]*a{'[ab]' * 40}</re></e>"))


def random_dictionary(generator):
    def text(least=0):
        return "".join(generator.choices("abB", k=generator.randint(least, 2)))

    def piece(pardefs):
        kind = generator.random()
        if kind < 0.4 and pardefs:
            return f'<par n="{generator.randrange(pardefs)}"/>'
        if kind < 0.5:
            return f"<re>{generator.choice(['a+', '(ab|b)?b', '[a-b],a*', '1(1|ab)*'])}</re>"
        if kind < 0.7:
            return f"<i>{generator.choice(['', '<b/>', '-'])}{text(1)}</i>"
        return f'<p><l>{text()}</l><r>{text()}<s n="{generator.choice("nv")}"/></r></p>'

    def entries(count, pardefs, start=lambda: ""):
        # The first entry has no restriction: lt-comp mistakes a pardef that is empty in one direction.
        restrictions = ["", *generator.choices(["", "", ' r="LR"', ' r="RL"'], k=count - 1)]
        return "\n".join(
            f"<e{r}>{start()}{''.join(piece(pardefs) for _ in range(generator.randint(1, 2)))}</e>"
            for r in restrictions
        )

    pardefs = "".join(f'<pardef n="{n}">{entries(3, n)}</pardef>' for n in range(3))
    return (
        '<dictionary><alphabet>abAB</alphabet><sdefs><sdef n="n"/><sdef n="v"/></sdefs>'
        f'<pardefs>{pardefs}</pardefs><section id="main" type="standard">'
        f"{entries(12, 3, lambda: f'<i>{text(1)}</i>')}</section>"
        f'<section id="final" type="inconditional"><e><re>[.\\-]</re>{NOUN}</e></section></dictionary>'
    )


@pytest.mark.parametrize("seed", range(25))
def test_random_dictionaries_agree_with_lttoolbox(build, peer, in_order, tmp_path, seed):
    generator = random.Random(seed)
    analyzer = build(random_dictionary(generator))
    # No superblank falls within a multiword, where lt-proc can add a space.
    pieces = [*"aaabbbAB1-.,", " ", " ", " ", "[x]\\$"]
    text = "".join(generator.choices(pieces, k=3000)) + " ."
    peer("lt-comp", "lr", tmp_path / "source", tmp_path / "lr.bin")
    for flags in ([], ["-w"]):
        theirs = peer("lt-proc", *flags, tmp_path / "lr.bin", stdin=text + "\n")
        assert analyzer.analyze(text + "\n", deformatted=True, dictionary_case=bool(flags)) == in_order(
            theirs
        )

    readings = sorted({r for word in text.split() for r in analyzer.lookup(word) if "<" in r})
    peer("lt-comp", "rl", tmp_path / "source", tmp_path / "rl.bin")
    theirs = peer("lt-proc", "-g", tmp_path / "rl.bin", stdin="".join(f"^{r}$\n" for r in readings))
    forms = [[] if line.startswith("#") else sorted(set(line.split("/"))) for line in theirs.splitlines()]
    assert list(map(analyzer.generate, readings)) == forms


def acx(character, equivalent):
    entry = f'<char value="{character}">\n<equiv-char value="{equivalent}"/></char>'
    return f"<analysis-chars>\n{entry}</analysis-chars>"


def test_equivalent_characters(data, tmp_path):
    (tmp_path / "acx").write_text(acx("'", "&#x2019;"))
    analyzer = build_analyzer([data / "small.dix", tmp_path / "acx"])
    assert analyzer.lookup("cat’s") == analyzer.lookup("cat's") == ["cat<n><sg>+'s<gen>"]
    assert analyzer.generate("cat<n><sg>+'s<gen>") == ["cat's"]


def test_an_equivalent_is_one_character(build):
    with pytest.raises(InputError, match="source:3: the value of <equiv-char> is one character"):
        build(acx("æ", "ae"))
