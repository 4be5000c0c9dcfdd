# cython: annotation_typing=False, infer_types=True, boundscheck=True, wraparound=True
"""The ranks of tags, and which tags are one."""

from __future__ import annotations

from fomacg_py.grammar.cg3_order.hashing import SEED, hash_bytes, hash_text, mix
from fomacg_py.grammar.model import FORM, Tag, TagFlag

# Plain integers, since arithmetic on an IntFlag is slow.
SPECIAL = ~FORM.value
_ANY = TagFlag.ANY.value
_FAILFAST = TagFlag.FAILFAST.value

# The marks that count for a rank, in the order in which they are hashed.
_MARKS_BEFORE = (
    (_FAILFAST, b"^"),
    (TagFlag.META.value, b"META:"),
    (TagFlag.VARIABLE.value, b"VAR:"),
    (TagFlag.LOCAL_VARIABLE.value, b"LVAR:"),
    (TagFlag.SET.value, b"SET:"),
)
_MARKS_AFTER = ((TagFlag.ICASE.value, b"i"), (TagFlag.REGEX.value, b"r"), (TagFlag.VARSTRING.value, b"v"))


def rank_of(text: str, flags: int) -> int:
    """The hash of a tag's prefixes, its text and the suffixes i, r and v. No other mark counts."""
    rank = hash_text(text)
    if flags & SPECIAL:
        prefixes = SEED
        for flag, mark in _MARKS_BEFORE:
            if flags & flag:
                prefixes = hash_bytes(mark, prefixes)
        if prefixes != SEED:
            rank = mix(prefixes, rank)
        for flag, mark in _MARKS_AFTER:
            if flags & flag:
                rank = hash_bytes(mark, rank)
    return rank


class TagTable:
    """The tags of one grammar."""

    def __init__(self) -> None:
        self.by_rank: dict[int, Tag] = {}
        # The ranks of three kinds of tag.
        self.special: set[int] = set()  # those that match by anything but their text
        self.failfast: set[int] = set()
        self.stars: set[int] = set()

    def add(self, tag: Tag) -> Tag:
        """Tags with one text and one rank are one tag, the first. Another text gets the next free rank."""
        if tag.value is not None:
            tag.value = self.add(tag.value)
        if tag.key is not None:
            tag.key = self.add(tag.key)
        known = self.by_rank.setdefault(tag.rank, tag)
        while known.text != tag.text:
            tag.rank += 1
            known = self.by_rank.setdefault(tag.rank, tag)
        flags = int(known.flags)
        if flags & SPECIAL:
            self.special.add(known.rank)
            if flags & _FAILFAST:
                self.failfast.add(known.rank)
            if flags & _ANY:
                self.stars.add(known.rank)
        return known

    def add_star(self) -> Tag:
        return self.add(Tag("*", TagFlag.ANY, rank_of("*", _ANY)))

    def with_failfast(self, rank: int, failfast: bool) -> int:
        """The rank of the same tag with or without its ^."""
        tag = self.by_rank[rank]
        flags = tag.flags | TagFlag.FAILFAST if failfast else tag.flags & ~TagFlag.FAILFAST
        rank = rank_of(tag.text, flags.value)
        return self.add(
            Tag(tag.text, flags, rank, tag.pattern, tag.comparison, tag.key, tag.value, tag.context)
        ).rank

    def members(self, ranks: list[tuple[int, ...]]) -> tuple[tuple[Tag, ...], ...]:
        by_rank = self.by_rank
        return tuple([tuple([by_rank[rank] for rank in member]) for member in ranks])
