"""Writes the part of the runner that repeats what Python declares, so that each fact has one source.

From the image's layout come the structs of its tables and the checks of their indexes. From the grammar
model come the flags. From the table of actions comes the table of the functions that carry them out.
"""

import importlib
import sys
from enum import Enum
from pathlib import Path
from types import ModuleType

ROOT = Path(__file__).resolve().parent.parent
OUTPUT = ROOT / "build" / "generated"
HEADER = "# Written by cython_ext/generate.py.\n"
LOWEST = {">": "0", "?": "-1", "^": "0", "!": "FOLLOW_NEGATED"}


def load(name: str) -> ModuleType:
    """Import one module without its packages' `__init__`, which may need what is not built yet."""
    for package in ("fomacg_py", "fomacg_py.grammar"):
        if package not in sys.modules:
            sys.modules[package] = ModuleType(package)
            sys.modules[package].__path__ = [str(ROOT.joinpath(*package.split(".")))]
    return importlib.import_module(f"fomacg_py.{name}")


def enum_lines(prefix: str, kind: type[Enum]) -> list[str]:
    members = kind.__members__.items()
    lines = ["", f"cdef enum:  # {kind.__name__}"]
    for index, (name, member) in enumerate(members):
        number = int(member.value) if isinstance(member.value, int) else index
        lines.append(f"    {prefix}_{name} = {number}")
    return [*lines, f"    {prefix}_COUNT = {len(members)}"]


def codes() -> list[str]:
    layout, model, actions = load("image.layout"), load("grammar.model"), load("grammar.actions")
    lines = ["cdef enum:  # the layout's and the model's constants"]
    for module in (layout, model):
        for name, value in vars(module).items():
            if name.isupper() and not name.startswith("_") and type(value) is int:
                lines.append(f"    {name} = {value}")
    lines += enum_lines("TAG", model.TagFlag)
    lines += enum_lines("COMPARE", model.Relation)
    lines += enum_lines("OPERATOR", model.Operator)
    lines += enum_lines("FLAG", model.RuleFlag)
    lines += enum_lines("ACTION", actions.Action)
    lines += enum_lines("TRAIT", actions.Trait)
    lines += enum_lines("ASK", load("image.questions").Ask)
    lines += ["", "cdef extern from *:  # Position, which is too wide for an enum"]
    for name, flag in model.Position.__members__.items():
        lines.append(f'    const uint64_t POSITION_{name} "{flag.value}ULL"')
    return lines


def row_type(layout: ModuleType, table: str) -> str:
    first = layout.TABLES[table].split()[0]
    if first[0].isupper():
        return str(first)
    return "uint64_t" if ":" in first else "int"


def structs(layout: ModuleType) -> list[str]:
    lines = ["cdef struct Span:", "    int start", "    int count"]
    named = {row_type(layout, table): table for table in layout.TABLES}
    for name, table in named.items():
        if not name[0].isupper():
            continue
        columns = layout.columns(table)
        packed = "packed " if any(kind == ":" for _, kind, _, _ in columns) else ""
        lines += ["", f"cdef {packed}struct {name}:"]
        for column, kind, _, repeats in columns:
            c_type = {"*": "Span", ":": "uint64_t"}.get(kind, "int")
            lines.append(f"    {c_type} {column}" + (f"[{repeats}]" if repeats > 1 else ""))
    lines += ["", "cdef struct Counts:"]
    lines += [f"    int {part}" for part in (*layout.BLOBS, *layout.TABLES)]
    lines += ["", "cdef struct Program:", "    Facts facts", "    Counts count"]
    lines += [f"    const char* {blob}" for blob in layout.BLOBS]
    tables = [table for table in layout.TABLES if table != "facts"]
    return lines + [f"    const {row_type(layout, table)}* {table}" for table in tables]


def binding(layout: ModuleType) -> list[str]:
    lines = ["", "cdef int bind_tables(Program* p, LoadedImage image) except -1:"]
    for part in (*layout.BLOBS, *layout.TABLES):
        c_type = "char" if part in layout.BLOBS else row_type(layout, part)
        rows = f'<const {c_type}*>image.rows_of("{part}", sizeof({c_type}), &p.count.{part})'
        if part == "facts":
            lines.append(f"    cdef const Facts* facts = {rows}")
            lines.append('    image.require(p.count.facts == 1, "facts")')
            lines.append("    p.facts = facts[0]")
        else:
            lines.append(f"    p.{part} = {rows}")
    return [*lines, "    return 0"]


def checks(layout: ModuleType, table: str) -> list[str]:
    """A statement for each index in a row, which sets `bad` if it is out of range."""
    row = "p.facts" if table == "facts" else f"p.{table}[i]"
    has_struct = row_type(layout, table)[0].isupper()
    lines = []
    for name, kind, target, repeats in layout.columns(table):
        if kind in ("", ":"):
            continue
        is_part = target in layout.TABLES or target in layout.BLOBS
        limit = f"p.count.{target}" if is_part else f"p.facts.{target}"
        cell = f"{row}.{name}" if has_struct else row
        for value in [f"{cell}[{i}]" for i in range(repeats)] if repeats > 1 else [cell]:
            if kind == "*":
                lines.append(f"bad |= ({value}.start | {value}.count) < 0")
                lines.append(f"bad |= <int64_t>{value}.start + {value}.count > {limit}")
            else:
                beyond = ">" if kind == "^" else ">="
                lines.append(f"bad |= ({value} < {LOWEST[kind]}) | ({value} {beyond} {limit})")
    return lines


def checking(layout: ModuleType) -> list[str]:
    lines = ["", "cdef int check_indexes(const Program* p, LoadedImage image) except -1:"]
    lines += ["    cdef int i", "    cdef bint bad = False"]
    for table in layout.TABLES:
        if statements := checks(layout, table):
            lines.append(f"    for i in range(p.count.{table}):")
            lines += [f"        {statement}" for statement in statements]
            lines.append(f'    image.require(not bad, "{table}")')
    return [*lines, "    return 0"]


def dispatch() -> list[str]:
    lines = ["cdef Act ACTS[ACTION_COUNT]", "cdef int ACTION_TRAITS[ACTION_COUNT]"]
    for action in load("grammar.actions").Action:
        lines.append(f"ACTS[ACTION_{action.name}] = act_{action.name.lower()}")
        lines.append(f"ACTION_TRAITS[ACTION_{action.name}] = {int(action.traits)}")
    return lines


def main() -> None:
    layout = load("image.layout")
    files = {
        "codes.pxi": codes(),
        "tables.pxi": structs(layout) + binding(layout) + checking(layout),
        "dispatch.pxi": dispatch(),
    }
    OUTPUT.mkdir(parents=True, exist_ok=True)
    for name, lines in files.items():
        path = OUTPUT / name
        text = HEADER + "\n".join(lines) + "\n"
        if not path.exists() or path.read_text("utf-8") != text:  # an untouched file is not compiled again
            path.write_text(text, "utf-8")


if __name__ == "__main__":
    main()
