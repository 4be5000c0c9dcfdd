"""How long `fomacg lsp` takes to show a syntax error: python benchmarks/editor.py GRAMMAR

It breaks and mends rules and definitions all through the grammar, at a typist's pace, and times each edit
until the diagnostics with the error have arrived.
"""

import asyncio
import re
import statistics
import sys
import time
from pathlib import Path

from lsprotocol import types
from pygls.lsp.client import LanguageClient

EDITS = 20
PAUSES = (0.05, 0.2, 0.4, 1.5)  # in seconds, so that edits meet every stage of the server's work


async def measure(path: Path) -> list[float]:
    client = LanguageClient("benchmark", "1")
    published: asyncio.Queue[types.PublishDiagnosticsParams] = asyncio.Queue()
    client.feature(types.TEXT_DOCUMENT_PUBLISH_DIAGNOSTICS)(lambda params: published.put_nowait(params))
    await client.start_io("fomacg", "lsp")
    await client.initialize_async(types.InitializeParams(types.ClientCapabilities()))
    uri, text = path.as_uri(), path.read_text("utf-8")
    client.text_document_did_open(
        types.DidOpenTextDocumentParams(types.TextDocumentItem(uri, "cg3", 0, text))
    )
    await published.get()

    async def edit(version: int, line: int, width: int, new: str) -> list[types.Diagnostic]:
        place = types.Range(types.Position(line, 0), types.Position(line, width))
        change = types.TextDocumentContentChangePartial(place, new)
        document = types.VersionedTextDocumentIdentifier(version, uri)
        client.text_document_did_change(types.DidChangeTextDocumentParams(document, [change]))
        while (answer := await published.get()).version != version:
            pass
        return [each for each in answer.diagnostics if each.severity == types.DiagnosticSeverity.Error]

    lines = [at for at, line in enumerate(text.split("\n")) if re.match("SELECT|REMOVE|LIST|SET", line)]
    seconds = []
    for number, line in enumerate(lines[:: max(len(lines) // EDITS, 1)][:EDITS]):
        await asyncio.sleep(PAUSES[number % len(PAUSES)])
        started = time.perf_counter()
        errors = await edit(2 * number + 1, line, 0, "X")
        seconds.append(time.perf_counter() - started)
        assert errors, f"no error was shown for line {line + 1}"
        await edit(2 * number + 2, line, 1, "")
    await client.shutdown_async(None)
    client.exit(None)
    await client.stop()
    return seconds


if __name__ == "__main__":
    times = asyncio.run(measure(Path(sys.argv[1]).resolve()))
    print(f"{len(times)} edits: median {statistics.median(times):.3f} s, longest {max(times):.3f} s")
