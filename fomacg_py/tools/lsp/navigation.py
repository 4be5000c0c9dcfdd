"""Finding, renaming, completing and describing sets and templates, and the outline of a file."""

from __future__ import annotations

import re
from collections.abc import Iterator
from textwrap import fill, shorten

from lsprotocol import types

from fomacg_py.base.errors import InputError
from fomacg_py.grammar.draft import Draft
from fomacg_py.grammar.model import Operator, TagSet
from fomacg_py.grammar.outline import Kind, Phrase, Source
from fomacg_py.grammar.show import one_line, show_set, show_tag
from fomacg_py.tools.lsp.positions import Positions
from fomacg_py.tools.lsp.projects import Project, Workspace, real_path

# Sets and templates each have their own names: the kinds of phrase that define one, and that use it.
_SETS = (Kind.SET_DEFINITION, Kind.SET_USE)
_TEMPLATES = (Kind.TEMPLATE_DEFINITION, Kind.TEMPLATE_USE)
_DEFINING = (Kind.LIST, Kind.SET, Kind.TEMPLATE)
_SYMBOLS = {
    Kind.SECTION: types.SymbolKind.Namespace,
    Kind.INCLUDE: types.SymbolKind.File,
    Kind.LIST: types.SymbolKind.Array,
    Kind.SET: types.SymbolKind.Variable,
    Kind.TEMPLATE: types.SymbolKind.Interface,
    Kind.RULE: types.SymbolKind.Function,
}
_NAME = re.compile(r'(?!\$\$|&&|T:|[#"])[^\s;()\\{}]*[^\s;()\\{},\]]')
_TYPED = re.compile(r"(T:|(?:\$\$|&&)(?:\d+:)?)?([^\s;()\[]*)$")
_MOST_MEMBERS = 200
_MOST_SOURCE = 2000  # characters of a definition in a hover


def statements_in(project: Project, path: str) -> Iterator[Phrase]:
    return (each for each in project.outline.statements if real_path(each.file) == path)


def phrases_at(project: Project, path: str, offset: int) -> list[Phrase]:
    """Those that hold the offset or end at it, from the statement inwards."""
    source = project.sources[path]
    return project.outline.at(source.name, *source.locate(offset))


def name_among(phrases: list[Phrase]) -> Phrase | None:
    return next((each for each in reversed(phrases) if each.kind in _SETS + _TEMPLATES), None)


def _kinds(name: Phrase) -> tuple[Kind, Kind]:
    return _SETS if name.kind in _SETS else _TEMPLATES


def definitions(project: Project, name: Phrase) -> list[Phrase]:
    """A list that is extended with += has several."""
    return project.outline.named(name.text, _kinds(name)[0])


def mentions(workspace: Workspace, project: Project, name: Phrase) -> tuple[list[Phrase], list[Project]]:
    """Each place of a name, in all the grammars that share a file in which it stands; and those grammars."""
    projects = {project.path: project}
    pending = [project]
    found: dict[tuple[str, int], Phrase] = {}
    searched: set[str] = set()
    while pending:
        for phrase in pending.pop().outline.named(name.text, *_kinds(name)):
            path = real_path(phrase.file)
            found[path, phrase.start] = phrase
            if path in searched:
                continue
            searched.add(path)
            for other in workspace.holding(path) + workspace.including(path):
                if other.path not in projects:
                    projects[other.path] = other
                    other.update()
                    pending.append(other)
    return list(found.values()), list(projects.values())


def renaming(workspace: Workspace, project: Project, name: Phrase, new_name: str) -> list[Phrase]:
    """The phrases to replace. Raises InputError where the grammar would then mean something else."""
    if not definitions(project, name) or name.text.startswith("_S_"):
        raise InputError(f"{name.text} is not a name that this grammar defines")
    if not _NAME.fullmatch(new_name):
        raise InputError(f"{new_name!r} cannot be a name: leave out spaces, quotes, brackets and ;")
    phrases, projects = mentions(workspace, project, name)
    texts = dict(workspace.texts)
    for source in {real_path(phrase.file): phrase.source for phrase in phrases}.values():
        path = real_path(source.name)
        texts[path] = _replaced(source, [each for each in phrases if real_path(each.file) == path], new_name)
    for each in projects:
        if new_name != name.text and each.outline.named(new_name, *_kinds(name)):
            raise InputError(f"{each.path} has the name {new_name} already")
        _require_no_new_fault(each, texts, workspace)
    return phrases


def _replaced(source: Source, phrases: list[Phrase], new_name: str) -> str:
    pieces = []
    done = 0
    for phrase in sorted(phrases, key=lambda each: each.start):
        pieces += [source.text[done : phrase.start], new_name]
        done = phrase.end
    return "".join([*pieces, source.text[done:]])


def _require_no_new_fault(project: Project, texts: dict[str, str], workspace: Workspace) -> None:
    """CG-3 reads some names as keywords in some places, such as SAFE or Target after SELECT."""
    text = texts.get(project.path) or workspace.text_of(project.path)
    model = Draft(project.path, workspace.encoding).update(text, texts)
    assert model.outline is not None
    known = {(each.file, each.line) for each in project.outline.faults + project.model.warning_faults}
    for fault in model.outline.faults + model.warning_faults:
        if (fault.file, fault.line) not in known:
            raise InputError(f"with that name, {fault}")


def completions(project: Project, path: str, offset: int, positions: Positions) -> list[types.CompletionItem]:
    """The sets, or after T: the templates, that start with what has been typed."""
    source = project.sources[path]
    line = source.text[source.text.rfind("\n", 0, offset) + 1 : offset]
    typed = _TYPED.search(line[-200:])
    assert typed is not None  # it can match nothing
    prefix, begun = typed.groups()
    kinds = (Kind.TEMPLATE,) if prefix == "T:" else (Kind.LIST, Kind.SET)
    replaced = positions.between(source, offset - len(begun), offset)
    fitting = {
        each.name: each
        for each in reversed(project.outline.statements)
        if each.kind in kinds and each.name and each.name.casefold().startswith(begun.casefold())
    }
    return [
        types.CompletionItem(
            name,
            kind=types.CompletionItemKind.Variable,
            detail=_summary(statement),
            text_edit=types.TextEdit(replaced, name),
        )
        for name, statement in sorted(fitting.items())
    ]


def _summary(statement: Phrase) -> str:
    return shorten(one_line(statement.text[:300]), 80, placeholder=" ...") or statement.kind.name


def description(project: Project, name: Phrase) -> str:
    """A set or a template as it is defined. For a set that is made of others, their members too."""
    defined = definitions(project, name)
    statements = [
        statement
        for statement in project.outline.statements
        if statement.kind in _DEFINING and statement.parts and statement.parts[0] in defined
    ]
    lines = [each.text[:_MOST_SOURCE] + " ..." * (len(each.text) > _MOST_SOURCE) for each in statements]
    is_plain_list = [each.kind for each in statements] == [Kind.LIST]
    if name.kind in _SETS and not is_plain_list:
        tag_set = project.model.named_sets.get(name.text) or name.meaning
        lines += _member_lines(tag_set, set(), "members") if tag_set else []
    return "\n".join(lines)


def _members(tag_set: TagSet) -> list[str] | None:
    """None for a set that no list can spell out, since it has an operator other than OR."""
    if any(operator is not Operator.OR for operator in tag_set.operators):
        return None
    members = [
        show_tag(member[0]) if len(member) == 1 else f"({' '.join(map(show_tag, member))})"
        for member in tag_set.members
    ]
    for operand in tag_set.operands:
        inner = _members(operand)
        if inner is None:
            return None
        members += inner
    return list(dict.fromkeys(members))


def _member_lines(tag_set: TagSet, shown: set[TagSet], label: str) -> list[str]:
    shown.add(tag_set)
    members = _members(tag_set)
    if members is not None:
        more = f" and {len(members) - _MOST_MEMBERS} more" if len(members) > _MOST_MEMBERS else ""
        text = f"{label}: {' '.join(members[:_MOST_MEMBERS])}{more}"
        return [fill(text, 100, initial_indent="# ", subsequent_indent="#   ", break_on_hyphens=False)]
    lines = [f"# {label}: {show_set(tag_set)}"] if len(shown) > 1 and tag_set.name else []
    for operand in tag_set.operands:
        if operand not in shown and len(shown) < 20 and (operand.name or operand.operands):
            lines += _member_lines(operand, shown, operand.name or show_set(operand))
    return lines


def symbols(project: Project, path: str, positions: Positions) -> list[types.DocumentSymbol]:
    """Sections with their rules inside, and the file's sets, templates and includes."""
    top: list[types.DocumentSymbol] = []
    inside = top
    for statement in {each.start: each for each in statements_in(project, path)}.values():
        if statement.kind not in _SYMBOLS:
            continue
        place = positions.range(statement)
        symbol = types.DocumentSymbol(_title(statement), _SYMBOLS[statement.kind], place, place)
        if statement.kind is Kind.SECTION:
            inside = []
            symbol.children = inside
            top.append(symbol)
        else:
            inside.append(symbol)
            if inside is not top:
                top[-1].range = types.Range(top[-1].range.start, place.end)
    return top


def _title(statement: Phrase) -> str:
    if statement.name:
        return statement.name
    if statement.kind is Kind.SECTION and statement.meaning >= 0:
        return f"SECTION {statement.meaning + 1}"
    return _summary(statement)
