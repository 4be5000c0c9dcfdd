"""A grammar model as JSON: the names of the fields of each kind of record, and then a table for each kind.

A field that a table lacks keeps its default, so the tables of an earlier release still load.
"""

from __future__ import annotations

import json
from dataclasses import fields
from enum import Enum
from operator import attrgetter
from typing import Any

from fomacg_py.grammar import model as m

_RECORDS: tuple[type[Any], ...] = (m.GrammarModel, m.Rule, m.Test, m.TagSet, m.Tag)
_OF_THE_SOURCE = ("span", "outline", "origin", "warning_faults")  # fields that the tables leave out
_FIELDS = {kind: [each.name for each in fields(kind) if each.name not in _OF_THE_SOURCE] for kind in _RECORDS}
_ENUMS: dict[tuple[type[Any], str], Any] = {
    (m.Rule, "action"): m.Action,
    (m.Rule, "flags"): m.RuleFlag,
    (m.Test, "position"): m.Position,
    (m.TagSet, "unify"): m.Unify,
    (m.Tag, "flags"): m.TagFlag,
}


def dump_tables(model: m.GrammarModel) -> bytes:
    """Each record is a row of its kind's table, and `{"": [kind, row]}` refers to it."""
    rows: dict[int, dict[str, list[int]]] = {}
    queues: list[list[Any]] = [[] for _ in _RECORDS]
    kinds = {kind: index for index, kind in enumerate(_RECORDS)}

    def refer(value: Any) -> Any:
        found = rows.get(id(value))
        if found is not None:
            return found
        kind = kinds.get(type(value))
        if kind is None:
            if isinstance(value, m.Comparison):
                return [value.key, value.relation, value.value, value.formula]
            return value._value_ if isinstance(value, Enum) else sorted(value)
        found = rows[id(value)] = {"": [kind, len(queues[kind])]}
        queues[kind].append(value)
        return found

    encode = json.JSONEncoder(default=refer, check_circular=False, separators=(",", ":")).encode
    chunks: list[list[str]] = [[] for _ in _RECORDS]
    done = [0] * len(_RECORDS)
    refer(model)
    while done != [len(queue) for queue in queues]:
        for index, kind in enumerate(_RECORDS):
            batch, done[index] = queues[index][done[index] :], len(queues[index])
            if batch:
                chunks[index].append(encode(list(map(attrgetter(*_FIELDS[kind]), batch)))[1:-1])
    tables = ",".join(f"[{','.join(chunk)}]" for chunk in chunks)
    return f"[{json.dumps(list(_FIELDS.values()))},[{tables}]]".encode()


def load_tables(content: bytes) -> m.GrammarModel:
    names, tables = json.loads(content)
    blank = {m.Rule: (m.Action.SELECT, m.TagSet()), m.Tag: ("",)}
    records = [
        [kind(*blank.get(kind, ())) for _ in table] for kind, table in zip(_RECORDS, tables, strict=True)
    ]

    def resolve(value: Any) -> Any:
        if isinstance(value, list):
            return tuple(map(resolve, value))
        if not isinstance(value, dict):
            return value
        if "" in value:
            return records[value[""][0]][value[""][1]]
        return {key: resolve(item) for key, item in value.items()}

    for kind, columns, table, objects in zip(_RECORDS, names, tables, records, strict=True):
        for row, record in zip(table, objects, strict=True):
            for column, value in zip(columns, row, strict=True):
                setattr(record, column, _typed(record, kind, column, resolve(value)))
    model: m.GrammarModel = records[0][0]
    return model


def _typed(record: Any, kind: type[Any], column: str, value: Any) -> Any:
    if (kind, column) in _ENUMS:
        return _ENUMS[kind, column](value)
    if column == "operators":
        return tuple(map(m.Operator, value))
    if column == "comparison" and value is not None:
        return m.Comparison(value[0], m.Relation(value[1]), value[2], value[3])
    if kind is m.GrammarModel and isinstance(value, tuple):
        return type(getattr(record, column))(value)
    return value
