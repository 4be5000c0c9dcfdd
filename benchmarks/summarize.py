"""usage: summarize.py CHART.svg NAME.json...

Turns results of `fomacg bench --json` into the tables and the chart of docs/performance.md.
"""

import json
import sys
from html import escape
from pathlib import Path
from statistics import geometric_mean
from typing import Any

Results = dict[str, dict[str, Any]]


def both(result: dict[str, Any], key: str, scale: float, style: str) -> str:
    return " / ".join(format(result[engine][key] * scale, style) for engine in ("fomacg", "cg_proc"))


def tables(results: Results) -> str:
    speed, costs = [], []
    for name, result in results.items():
        rates, ratios = both(result, "cohorts_per_second", 1e-3, ",.1f"), result["net_ratio"]
        speed.append(
            f"| {name} | {result['cohorts']:,} | {rates} | {ratios:.0f} | {result['whole_ratio']:.0f} |"
        )
        cells = [
            both(result, "compile_seconds", 1, ".2f"),
            both(result, "start_seconds", 1e3, ".0f"),
            both(result, "peak_megabytes", 1, ".0f"),
            both(result, "median_request_seconds", 1e3, ".2f"),
            both(result, "p99_request_seconds", 1e3, ".2f"),
        ]
        costs.append(f"| {name} | {' | '.join(cells)} |")
    net, whole = (geometric_mean(r[key] for r in results.values()) for key in ("net_ratio", "whole_ratio"))
    return "\n".join([*speed, f"| **Geometric mean** | | | **{net:.0f}** | **{whole:.0f}** |", "", *costs])


def chart(results: Results) -> str:
    scale = 480 / max(result["net_ratio"] for result in results.values())
    height = 60 + 30 * len(results)
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 600 {height}" width="600" role="img"'
        ' font-family="sans-serif" font-size="12">',
        f'<rect width="600" height="{height}" fill="white"/>',
        '<text x="10" y="24" font-size="14" font-weight="bold">Times as fast as cg-proc</text>',
    ]
    for index, (key, label, colour) in enumerate(
        [("net_ratio", "net of start-up", "#1f5f99"), ("whole_ratio", "whole process", "#9cc3e6")]
    ):
        parts.append(f'<rect x="{300 + 140 * index}" y="14" width="11" height="11" fill="{colour}"/>')
        parts.append(f'<text x="{316 + 140 * index}" y="24">{label}</text>')
        for row, result in enumerate(results.values()):
            y, width = 46 + 30 * row + 12 * index, result[key] * scale
            parts.append(f'<rect x="60" y="{y}" width="{width:.1f}" height="11" fill="{colour}"/>')
            parts.append(f'<text x="{65 + width:.1f}" y="{y + 10}" font-size="11">{result[key]:.0f}</text>')
    for row, name in enumerate(results):
        parts.append(f'<text x="52" y="{62 + 30 * row}" text-anchor="end">{escape(name)}</text>')
    return "\n".join([*parts, "</svg>\n"])


if __name__ == "__main__":
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    found = {path.stem: json.loads(path.read_text()) for path in map(Path, sys.argv[2:])}
    Path(sys.argv[1]).write_text(chart(found))
    print(tables(found))
