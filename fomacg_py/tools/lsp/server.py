"""The protocol's requests and notifications. Each handler takes the server, and the message's parameters."""

from __future__ import annotations

import re
from typing import Any, cast

from lsprotocol import types
from pygls.exceptions import JsonRpcException
from pygls.lsp.server import LanguageServer
from pygls.protocol import LanguageServerProtocol, lsp_method
from pygls.uris import from_fs_path, to_fs_path

from fomacg_py import __version__
from fomacg_py.base.errors import InputError
from fomacg_py.grammar import plain_text
from fomacg_py.grammar.outline import Kind, Phrase, Source
from fomacg_py.tools.lsp import navigation, notes
from fomacg_py.tools.lsp.positions import Positions
from fomacg_py.tools.lsp.projects import Project, Workspace, real_path
from fomacg_py.tools.lsp.reviews import Review, Settings
from fomacg_py.tools.lsp.study import Usage, rule_keys


class _Protocol(LanguageServerProtocol):
    @lsp_method(types.TEXT_DOCUMENT_DID_CHANGE)
    def lsp_text_document__did_change(self, params: types.DidChangeTextDocumentParams) -> None:
        """pygls would first fit the changes to its own idea of the lines, and so alter them."""
        did_change(cast(Server, self._server), params)


class Server(LanguageServer):
    def __init__(self, settings: Settings) -> None:
        super().__init__("fomacg", __version__, protocol_cls=_Protocol)
        self.settings = settings
        self.files = Workspace(settings.encoding)
        self.positions = Positions()
        self.reviews: dict[str, Review] = {}  # by main file
        self.uris: dict[str, str] = {}  # of the open files, as the editor spells them
        self.versions: dict[str, int] = {}  # of the open files
        self._published: dict[str, tuple[int | None, str, list[notes.Note]]] = {}  # version, text, notes
        self._warned: set[str] = set()

    def uri_of(self, path: str) -> str:
        return self.uris.get(path) or from_fs_path(path) or path

    def location(self, phrase: Phrase) -> types.Location:
        return types.Location(self.uri_of(real_path(phrase.file)), self.positions.range(phrase))

    def put(self, path: str, text: str | None) -> None:
        """Note a file's new text, or with None that it is closed."""
        old = self.files.text_of(path)
        for project in self.files.put(path, text):
            self.reviews[project.path].note_edit(path, old, self.files.text_of(path))
            self.reviews[project.path].restart()

    def review_of(self, uri: str) -> tuple[Review, str]:
        """The review of an open file's project, which is brought up to date; and the file's path."""
        path = _path_of(uri)
        if path not in self.files.texts:
            raise JsonRpcException(f"{uri} is not open", types.LSPErrorCodes.RequestFailed)
        for project in self.files.holding(path):
            project.update()
        if not self.files.holding(path):  # its INCLUDE has gone
            self.adopt(path)
        return self.reviews[self.files.holding(path)[0].path], path

    def adopt(self, path: str) -> None:
        for project in self.files.adopt(path):
            if project.path not in self.reviews:
                self.reviews[project.path] = Review(project, self)
                self.reviews[project.path].restart()

    def phrases_at(self, params: Any) -> tuple[Project, list[Phrase]]:
        review, path = self.review_of(params.text_document.uri)
        offset = self.positions.offset(review.project.sources[path], params.position)
        return review.project, navigation.phrases_at(review.project, path, offset)

    def notes_of(self, path: str) -> list[notes.Note]:
        reviews = [self.reviews[project.path] for project in self.files.holding(path)]
        return notes.merged([[note for note in each.notes() if note.path == path] for each in reviews])

    def publish(self) -> None:
        """Send the notes of each file whose notes or text have changed."""
        for project in self.files.drop_needless():
            self.reviews.pop(project.path).close()
        sources: dict[str, Source] = {}
        waiting: set[str] = set()
        for review in self.reviews.values():
            if not review.has_notes:
                waiting.update(review.project.sources)
            sources |= review.project.sources
        for path in (sources.keys() | self._published.keys()) - waiting:
            source = sources.get(path) or Source(path, "")
            if self.files.texts.get(path, source.text) != source.text:  # the parser is behind
                source = Source(path, self.files.texts[path])
            found = self.notes_of(path)
            if self._published.get(path) == (self.versions.get(path), source.text, found):
                continue
            self._published[path] = (self.versions.get(path), source.text, found)
            diagnostics = [notes.diagnostic(note, source, self.positions) for note in found]
            params = types.PublishDiagnosticsParams(self.uri_of(path), diagnostics, self.versions.get(path))
            self.text_document_publish_diagnostics(params)

    def refresh_figures(self) -> None:
        able = self.client_capabilities.workspace
        if able and able.code_lens and able.code_lens.refresh_support:
            self.workspace_code_lens_refresh(None)
        if able and able.inlay_hint and able.inlay_hint.refresh_support:
            self.workspace_inlay_hint_refresh(None)

    def warn(self, message: str) -> None:
        if message not in self._warned:
            self._warned.add(message)
            self.window_show_message(types.ShowMessageParams(types.MessageType.Warning, f"fomacg: {message}"))

    async def figures(self, uri: str) -> list[tuple[Phrase, Usage]]:
        """The rules of a file that the corpus has been run on."""
        if not self.settings.corpus:
            return []
        await self.review_of(uri)[0].until_usage()
        review, path = self.review_of(uri)
        return [
            (rule.span, review.usage[key])
            for rule, key in rule_keys(review.project.model)
            if key in review.usage and rule.span and real_path(rule.span.file) == path
        ]


def _path_of(uri: str) -> str:
    return real_path(to_fs_path(uri) or uri)


def initialize(ls: Server, params: types.InitializeParams) -> None:
    ls.positions = Positions(ls.workspace.position_encoding or "utf-16")
    folders = [params.root_uri, *(folder.uri for folder in params.workspace_folders or ())]
    ls.files.folders = list({_path_of(uri) for uri in folders if uri})
    options = params.initialization_options
    for name in ("corpus", "gold"):
        if isinstance(options, dict) and isinstance(options.get(name), str):
            setattr(ls.settings, name, options[name])


def did_open(ls: Server, params: types.DidOpenTextDocumentParams) -> None:
    path = _path_of(params.text_document.uri)
    ls.uris[path] = params.text_document.uri
    ls.versions[path] = params.text_document.version
    ls.put(path, plain_text(params.text_document.text))
    ls.adopt(path)


def did_change(ls: Server, params: types.DidChangeTextDocumentParams) -> None:
    path = _path_of(params.text_document.uri)
    ls.versions[path] = params.text_document.version
    ls.put(path, ls.positions.changed(ls.files.text_of(path), params.content_changes))
    if not ls.files.holding(path):
        ls.adopt(path)


def did_save(ls: Server, params: types.DidSaveTextDocumentParams) -> None:
    """The corpus, or an included file that is not open, may have changed meanwhile."""
    path = _path_of(params.text_document.uri)
    ls.put(path, ls.files.texts.get(path))


def did_close(ls: Server, params: types.DidCloseTextDocumentParams) -> None:
    path = _path_of(params.text_document.uri)
    ls.versions.pop(path, None)
    ls.put(path, None)
    ls.publish()


async def code_action(ls: Server, params: types.CodeActionParams) -> list[types.CodeAction]:
    uri = params.text_document.uri
    await ls.review_of(uri)[0].until_findings()
    review, path = ls.review_of(uri)
    source = review.project.sources[path]
    # Editors differ in what they send for a cursor, so any note on the same lines will do.
    start = ls.positions.offset(source, types.Position(params.range.start.line, 0))
    end = ls.positions.offset(source, types.Position(params.range.end.line, len(source.text)))
    near = [note for note in ls.notes_of(path) if note.start <= end and start <= note.end]
    return [action for note in near for action in notes.code_actions(note, uri, source, ls.positions)]


def definition(ls: Server, params: types.DefinitionParams) -> list[types.Location]:
    project, phrases = ls.phrases_at(params)
    if name := navigation.name_among(phrases):
        return list(map(ls.location, navigation.definitions(project, name)))
    if phrases and phrases[0].kind is Kind.INCLUDE and phrases[0].meaning:
        return [ls.location(Phrase(Kind.OTHER, phrases[0].meaning, 0, 0))]
    return []


def references(ls: Server, params: types.ReferenceParams) -> list[types.Location]:
    project, phrases = ls.phrases_at(params)
    name = navigation.name_among(phrases)
    found = navigation.mentions(ls.files, project, name)[0] if name else []
    if not params.context.include_declaration:
        found = [each for each in found if each.kind in (Kind.SET_USE, Kind.TEMPLATE_USE)]
    return list(map(ls.location, found))


def prepare_rename(ls: Server, params: types.PrepareRenameParams) -> types.Range | None:
    name = navigation.name_among(ls.phrases_at(params)[1])
    return ls.positions.range(name) if name else None


def rename(ls: Server, params: types.RenameParams) -> types.WorkspaceEdit:
    project, phrases = ls.phrases_at(params)
    name = navigation.name_among(phrases)
    try:
        if name is None:
            raise InputError("only sets and templates can be renamed")
        renamed = navigation.renaming(ls.files, project, name, params.new_name)
    except InputError as error:
        raise JsonRpcException(str(error), types.LSPErrorCodes.RequestFailed) from None
    changes: dict[str, list[types.TextEdit]] = {}
    for place in map(ls.location, renamed):
        changes.setdefault(place.uri, []).append(types.TextEdit(place.range, params.new_name))
    return types.WorkspaceEdit(changes)


def completion(ls: Server, params: types.CompletionParams) -> types.CompletionList:
    review, path = ls.review_of(params.text_document.uri)
    offset = ls.positions.offset(review.project.sources[path], params.position)
    return types.CompletionList(True, navigation.completions(review.project, path, offset, ls.positions))


async def hover(ls: Server, params: types.HoverParams) -> types.Hover | None:
    project, phrases = ls.phrases_at(params)
    if name := navigation.name_among(phrases):
        return _hover(navigation.description(project, name), ls.positions.range(name))
    figures = await ls.figures(params.text_document.uri)
    for rule, usage in reversed(figures):  # the body of a WITH before the whole
        if rule.start <= ls.positions.offset(rule.source, params.position) < rule.end:
            return _hover("\n".join([str(usage), *usage.examples]), ls.positions.range(rule))
    return None


def _hover(text: str, place: types.Range) -> types.Hover | None:
    """In a fence that is longer than any in the text, so that a user's words are never read as Markdown."""
    fence = "``" + max(re.findall("`+", text), key=len, default="`")
    contents = types.MarkupContent(types.MarkupKind.Markdown, f"{fence}\n{text}\n{fence}")
    return types.Hover(contents, place) if text else None


def document_symbol(ls: Server, params: types.DocumentSymbolParams) -> list[types.DocumentSymbol]:
    review, path = ls.review_of(params.text_document.uri)
    return navigation.symbols(review.project, path, ls.positions)


async def code_lens(ls: Server, params: types.CodeLensParams) -> list[types.CodeLens]:
    return [
        types.CodeLens(
            ls.positions.between(rule.source, rule.start, rule.start), types.Command(str(usage), "")
        )
        for rule, usage in await ls.figures(params.text_document.uri)
    ]


async def inlay_hint(ls: Server, params: types.InlayHintParams) -> list[types.InlayHint]:
    hints = [
        types.InlayHint(ls.positions.position(rule.source, rule.end), str(usage), padding_left=True)
        for rule, usage in await ls.figures(params.text_document.uri)
    ]
    return [hint for hint in hints if params.range.start.line <= hint.position.line <= params.range.end.line]


def make_server(settings: Settings) -> Server:
    server = Server(settings)
    server.feature(types.INITIALIZE)(initialize)
    server.feature(types.TEXT_DOCUMENT_DID_OPEN)(did_open)
    server.feature(types.TEXT_DOCUMENT_DID_SAVE)(did_save)
    server.feature(types.TEXT_DOCUMENT_DID_CLOSE)(did_close)
    server.feature(types.TEXT_DOCUMENT_CODE_ACTION)(code_action)
    server.feature(types.TEXT_DOCUMENT_DEFINITION)(definition)
    server.feature(types.TEXT_DOCUMENT_REFERENCES)(references)
    server.feature(types.TEXT_DOCUMENT_PREPARE_RENAME)(prepare_rename)
    server.feature(types.TEXT_DOCUMENT_RENAME)(rename)
    server.feature(types.TEXT_DOCUMENT_COMPLETION, types.CompletionOptions(["$", "&", ":"]))(completion)
    server.feature(types.TEXT_DOCUMENT_HOVER)(hover)
    server.feature(types.TEXT_DOCUMENT_DOCUMENT_SYMBOL)(document_symbol)
    server.feature(types.TEXT_DOCUMENT_CODE_LENS)(code_lens)
    server.feature(types.TEXT_DOCUMENT_INLAY_HINT)(inlay_hint)
    return server
