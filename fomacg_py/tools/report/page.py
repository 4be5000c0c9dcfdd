"""Puts a report's data, style and script into one HTML file."""

from __future__ import annotations

import base64
import hashlib
import html
import json
import os
from importlib.resources import files
from string import Template
from typing import Any

from fomacg_py import __version__


def _digest(text: str) -> str:
    return f"'sha256-{base64.b64encode(hashlib.sha256(text.encode()).digest()).decode()}'"


def _part(name: str) -> str:
    return (files("fomacg_py.tools.report") / name).read_text("utf-8")


def render(data: dict[str, Any]) -> bytes:
    """Users' text is only ever JSON, which the script puts into text nodes. No other script may run."""
    page, style = _part("report.html"), _part("report.css")
    script = _part("arcs.js") + _part("report.js")
    packed = json.dumps(data, ensure_ascii=False, separators=(",", ":"))
    text = Template(page).substitute(
        title=html.escape(os.path.basename(data["grammar"])),
        version=__version__,
        policy=f"default-src 'none'; style-src {_digest(style)}; script-src {_digest(script)}",
        style=style,
        script=script,
        data=packed.replace("<", "\\u003c"),
    )
    return text.encode(errors="replace")  # a file's name need not be Unicode
