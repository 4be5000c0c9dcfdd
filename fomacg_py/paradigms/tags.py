"""Tags: their spelling in files, the part of speech among them, and their renaming."""

from __future__ import annotations

import re
from collections.abc import Mapping
from functools import lru_cache

Tags = tuple[str, ...]
TagMap = Mapping[str, Tags]

# The parts of speech of UniMorph, Apertium and Universal Dependencies.
_PARTS_OF_SPEECH = frozenset(
    """n v adj adv propn pro clf art det aux adp comp conj num part intj
    np vblex vbser vbhaver vbmod vbdo vaux prn pr post cnjcoo cnjsub cnjadv ij preadv predet rel abbr
    noun verb pron cconj sconj punct sym x prep adjective adverb""".split()  # noqa: SIM905
)
# New words do not join these.
_CLOSED_CLASSES = frozenset(
    """pro clf art det aux adp comp conj part vbser vbhaver vbmod vbdo vaux prn pr post cnjcoo cnjsub cnjadv
    preadv predet rel pron cconj sconj punct prep sent cm lpar rpar apos guio""".split()  # noqa: SIM905
)
_NOUNS = frozenset("n np noun propn".split())
_GENDER = re.compile(r"masc|fem|neut|[mf]|nt|mf|ut|bantu\d+|gender=.*", re.IGNORECASE)
_PERSON = re.compile(r"p?[1-4]", re.IGNORECASE)
_NUMBER = re.compile(r"sg|du|pl", re.IGNORECASE)


def inherent_gender(tags: Tags) -> frozenset[str]:
    """A noun's tags of gender, which belong to the word and not to the slot."""
    return frozenset(filter(_GENDER.fullmatch, tags if part_of_speech(tags).lower() in _NOUNS else ()))


@lru_cache(maxsize=4096)
def unordered(tags: Tags) -> Tags:
    """The same for every order of a slot's tags, unless the order tells a subject from an object."""
    if any(len(list(filter(kind.fullmatch, tags))) > 1 for kind in (_PERSON, _NUMBER)):
        return tags
    return tuple(sorted(tags))


def is_closed_class(tags: Tags) -> bool:
    return (part_of_speech(tags) or (tags[0] if len(tags) == 1 else "")).lower() in _CLOSED_CLASSES


@lru_cache(maxsize=4096)
def split_tags(text: str) -> Tags:
    """`N;NOM;SG`, or `<N><NOM><SG>`."""
    if text.startswith("<") and text.endswith(">"):
        text = text[1:-1].replace("><", ";")
    return tuple(filter(None, map(str.strip, text.split(";"))))


@lru_cache(maxsize=4096)
def part_of_speech(tags: Tags) -> str:
    """The first tag if it names a part of speech (V for V.PTCP), the value of `pos=`, or nothing."""
    if tags and (first := tags[0].partition(".")[0]).lower() in _PARTS_OF_SPEECH:
        return first
    return next((tag[4:] for tag in tags if tag.lower().startswith("pos=")), "")


def derivation_target(tags: Tags) -> str | None:
    """The name in `>NAME`, which marks a slot as the lemma of a derived word."""
    return tags[0][1:] if len(tags) == 1 and tags[0][0] == ">" and len(tags[0]) > 1 else None


def rename_tags(tags: Tags, tag_map: TagMap | None) -> Tags:
    if not tag_map:
        return tags
    return tuple(new for tag in tags for new in tag_map.get(tag, (tag,)))
