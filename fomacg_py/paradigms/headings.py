"""What the cells of a sheet look like: headings, tags, forms of one word, or marks of a gap."""

from __future__ import annotations

import re
from collections.abc import Sequence
from difflib import SequenceMatcher

from fomacg_py.paradigms.tags import Tags, part_of_speech, split_tags

SKIPPED = "-"
ROLES = ("lemma", "form", "tags", "pos")
USUAL = {1: ("form",), 2: ("form", "tags"), 3: ("lemma", "form", "tags")}
DASHES = frozenset(("", "-", "--", "---", "\u2013", "\u2014"))

_HEADINGS = {
    "lemma": "lemma lemmas lemmata lema lemme lexeme headword base baseform citationform dictionaryform",
    "form": "form forms forma forme word wordform inflected inflectedform inflection surface surfaceform",
    "tags": "tags tag features feature feats msd morphology analysis slot unimorph grammar gram description "
    "case number person tense mood aspect voice gender degree definiteness polarity animacy",
    "pos": "pos upos postag partofspeech wordclass category",
}
_ROLES = {heading: role for role, headings in _HEADINGS.items() for heading in headings.split()}
_NOTES = re.compile(r"id|(gloss(es)?|meaning|translation|note|remark|comment|source)s?", re.IGNORECASE)
_TERMS = frozenset(
    """singular plural dual sg pl du infinitive inf present pres past pret preterite future imperfect perfect
    pluperfect aorist participle part ptcp pp gerund ger supine imperative indicative subjunctive conditional
    active passive positive comparative superlative nominative genitive dative accusative ablative vocative
    locative instrumental partitive essive inessive illative elative nom gen dat acc masculine feminine neuter
    masc fem definite indefinite first second third st nd rd person simple tense""".split()
)
_SHORT_TERMS = frozenset("abl voc loc ins ess ine ill ela ade all par erg abs prs pst fut nfin".split())
_CITATION_TERMS = frozenset(
    """infinitive inf nfin singular sg nominative nom positive indefinite indf masculine masc
    case number""".split()
)
_GAP_MARK = re.compile(
    r"(?i:#?n/a|n\.a\.|[(<\[](?:none|na|missing|unknown)[])>]|#(?:value|ref|name|null)[!?])"
    r"|NA|NULL|NaN|None|\?+|_|\u2205"
)
_GAP_WORD = re.compile(
    r"none|nil|null|na|missing|unknown|tbd|todo|x+|\(?no (?:form|plural|singular)\)?", re.IGNORECASE
)


def role_of(heading: str) -> str:
    return _ROLES.get(re.sub(r"[\W_]", "", heading.lower()), "")


def is_note(heading: str) -> bool:
    return _NOTES.fullmatch(heading) is not None


def is_gap(cell: str) -> bool:
    """Whether a cell says that it has no value."""
    return cell in DASHES or _GAP_MARK.fullmatch(cell) is not None


def is_gap_beside(lemma: str, cell: str) -> bool:
    """`none` is a gap beside `rice`, and a form beside the Italian `nona`."""
    if _GAP_WORD.fullmatch(cell) and cell[0].lower() not in lemma[:1].lower():
        return True
    return is_gap(cell) and cell.lower() != lemma.lower()


def looks_like_tags(cell: str) -> bool:
    """`N;PL`, `<n><pl>`, `Number=Plur`, `PST`, `3sg` or `past participle`."""
    if is_gap(cell):
        return False
    if cell.isupper() or re.search("[;=]|^[<>]", cell):
        return True
    words = re.findall(r"[^\W\d_]+", cell.lower())
    return _TERMS.issuperset(words) and any(map(str.isalnum, cell))


def is_citation_slot(heading: str) -> bool:
    """Whether dictionaries list words under such a slot: `infinitive`, `N;NOM;SG`, or the plain `ADJ`."""
    tags = split_tags(heading)
    words = re.findall(r"[^\W\d_]+", " ".join(tags[1:] if part_of_speech(tags) else tags).lower())
    return _CITATION_TERMS.issuperset(words)


def names_a_slot(cell: str) -> bool:
    """Like tags, and unlike a lemma in capitals or a numeral: `N;PL`, `NOM`, `3sg` or `genitive`."""
    words = re.findall(r"[^\W\d_]+", cell.lower())
    return ";" in cell or (bool(words) and (words[0] in _TERMS or words[0] in _SHORT_TERMS))


def is_tag_column(cells: Sequence[str]) -> bool:
    """Whether most cells look like tags, or the same few come again and again."""
    filled = [cell for cell in cells if not is_gap(cell)]
    return 2 * sum(map(looks_like_tags, filled)) > len(filled) or 0 < 2 * len(set(filled)) <= len(filled)


def alike(one: str, other: str) -> bool:
    """Whether two cells could be forms of one word, and start the same."""
    other = other.lstrip("!*")
    return bool(one) and 2 * sum(letter in other for letter in one) > len(one) and one[:2] in other


def resemble(one: str, other: str) -> bool:
    """Whether two cells have half of their letters in common, in order."""
    return SequenceMatcher(None, one[:50], other[:50]).ratio() >= 0.5


def with_part_of_speech(category: str, tags: Tags) -> Tags:
    """The tags behind the value of a `pos` column. A name that we do not know becomes `pos=NAME`."""
    if is_gap(category) or category in tags[:1] or category == part_of_speech(tags):
        return tags
    first, *others = split_tags(category) or (category,)
    named = first if part_of_speech((first,)) else f"pos={first}"
    return (named, *others, *(tag for tag in tags if tag != first))


def header_roles(cells: list[str]) -> tuple[str, ...] | None:
    """The role of each column, if these cells are a header over rows of one form each."""
    roles = [role_of(cell) or SKIPPED for cell in cells]
    if "lemma" not in roles and roles.count("form") == 2:  # word, form, tags
        roles[roles.index("form")] = "lemma"
    roles = [
        SKIPPED if role in roles[:place] and role != "tags" else role for place, role in enumerate(roles)
    ]
    tagged = "tags" in roles or "pos" in roles
    # `word, words, N;PL` is a row, and `lemma, pos, N;SG, N;PL` heads a grid.
    if any(role == SKIPPED and ";" in cell for role, cell in zip(roles, cells, strict=True)):
        return None
    all_named = len(list(filter(None, cells))) == len(roles) - roles.count(SKIPPED)
    if "form" in roles and tagged and ("lemma" in roles or all_named):
        return tuple(roles)
    # One heading may be unknown.
    if len(cells) == 3 and sum(map(str.__eq__, roles, USUAL[3])) == 2 and not alike(cells[0], cells[1]):
        return USUAL[3] if SKIPPED in roles and not looks_like_tags(cells[1]) else None
    return None
