"""Give each slot one spelling, where files list its tags in several orders."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence

from fomacg_py.paradigms.model import Table
from fomacg_py.paradigms.sheets import Notify
from fomacg_py.paradigms.tags import Tags, part_of_speech, unordered


def respellings(tables: Sequence[Table], settled: Iterable[Tags] = ()) -> dict[Tags, Tags]:
    """The spelling to use for each that differs from it only in order.

    One that is `settled` wins, then one that starts with a part of speech, then the commonest.
    """
    counts = Counter(row.tags for table in tables for row in table.rows)
    kept = dict.fromkeys(settled)
    orders: dict[Tags, list[Tags]] = defaultdict(list)
    for tags in kept | counts:
        orders[unordered(tags)].append(tags)
    new: dict[Tags, Tags] = {}
    for spellings in orders.values():
        if len(spellings) > 1 and not _contrast(tables, spellings):
            best = max(spellings, key=lambda tags: (tags in kept, bool(part_of_speech(tags)), counts[tags]))
            new |= {tags: best for tags in spellings if tags != best and tags not in kept}
    return new


def tell_of_capitals(tables: Iterable[Table], settled: Iterable[Tags], notify: Notify) -> None:
    """Slots that differ only in capitals stay apart, since some tag sets mean it. Mostly it is a slip."""
    first: dict[str, Tags] = {}
    sources = dict.fromkeys(settled, "")
    for table in tables:
        for row in table.rows:
            if row.tags not in sources:
                sources[row.tags] = table.source
    for tags, source in sources.items():
        other = first.setdefault(";".join(tags).lower(), tags)
        if other != tags and source:
            notify(
                f"{source}: {';'.join(tags)} and {';'.join(other)} are read as two slots; spell them alike"
            )


def _contrast(tables: Sequence[Table], spellings: list[Tags]) -> bool:
    """Whether the order means something: most words with one spelling have other forms under another."""
    forms: dict[str, dict[Tags, str]] = defaultdict(dict)
    for table in tables:
        for row in table.rows:
            if row.tags in spellings and not row.mark:
                forms[table.lemma][row.tags] = row.form
    return 2 * sum(len(set(own.values())) > 1 for own in forms.values()) > len(forms)


def respell(tables: Iterable[Table], new: Mapping[Tags, Tags], notify: Notify) -> None:
    """Change the tables' rows in place, and tell of each spelling once."""
    told = set()
    for table in tables if new else ():
        for place, row in enumerate(table.rows):
            if row.tags in new:
                table.rows[place] = row._replace(tags=new[row.tags])
                if row.tags not in told:
                    told.add(row.tags)
                    notify(f"{table.source}: read {';'.join(row.tags)} as {';'.join(new[row.tags])}")
