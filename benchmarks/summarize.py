"""usage: summarize.py CHART.svg NAME.json...

Turns results of `fomacg bench --json` into the tables and the chart of docs/performance.md. Apertium's
grammars and those for the VISL stream are kept apart, so that neither's mean stands for the other.
"""

import json
import sys
from html import escape
from pathlib import Path
from statistics import geometric_mean
from typing import Any

Results = dict[str, dict[str, Any]]  # by the workload's name

FAMILIES = {
    "apertium": "Apertium stream: times as fast as cg-proc",
    "visl": "VISL stream: times as fast as vislcg3",
}
RATIOS = {"net_ratio": ("Net of start-up", "#1f5f99"), "whole_ratio": ("Whole process", "#9cc3e6")}
COSTS = {  # the heading, the scale and the format
    "compile_seconds": ("Compile, s", 1, ".2f"),
    "start_seconds": ("Start-up, ms", 1e3, ".0f"),
    "peak_megabytes": ("Peak memory, MB", 1, ".0f"),
    "median_request_seconds": ("One window: median, ms", 1e3, ".2f"),
    "p99_request_seconds": ("99th percentile, ms", 1e3, ".2f"),
}
MEAN = "Geometric mean"
WIDTH, LABELS, LONGEST_BAR, ROW, BAR, HEADING = 660, 140, 470, 30, 11, 46  # of the chart, in pixels


def families(results: Results) -> dict[str, Results]:
    """By their titles. A result from before the VISL stream was timed does not name its stream."""
    found = {
        title: {name: each for name, each in results.items() if each.get("stream", "apertium") == stream}
        for stream, title in FAMILIES.items()
    }
    return {title: family for title, family in found.items() if family}


def with_mean(family: Results) -> Results:
    return {**family, MEAN: {key: geometric_mean(each[key] for each in family.values()) for key in RATIOS}}


def both(result: dict[str, Any], key: str, scale: float, style: str) -> str:
    values = [result[engine][key] for engine in ("fomacg", result.get("peer", "cg_proc"))]
    return " / ".join("-" if value is None else format(value * scale, style) for value in values)


def table(headings: list[str], rows: list[list[str]]) -> str:
    return "\n".join(f"| {' | '.join(row)} |" for row in [headings, ["---"] * len(headings), *rows])


def tables(family: Results) -> str:
    speed, costs = [], []
    for name, result in family.items():
        rates = both(result, "cohorts_per_second", 1e-3, ",.1f")
        speed.append([name, f"{result['cohorts']:,}", rates, *(f"{result[key]:.0f}" for key in RATIOS)])
        costs.append([name, *(both(result, key, scale, style) for key, (_, scale, style) in COSTS.items())])
    mean = with_mean(family)[MEAN]
    speed.append([f"**{MEAN}**", "", "", *(f"**{mean[key]:.0f}**" for key in RATIOS)])
    speed_headings = [
        "Grammar",
        "Cohorts",
        "Thousand cohorts a second",
        *(label for label, _ in RATIOS.values()),
    ]
    cost_headings = ["Grammar", *(heading for heading, _, _ in COSTS.values())]
    return f"{table(speed_headings, speed)}\n\n{table(cost_headings, costs)}"


def bar(x: float, y: float, width: float, colour: str, label: str) -> str:
    return (
        f'<rect x="{x}" y="{y}" width="{width:.1f}" height="{BAR}" fill="{colour}"/>'
        f'<text x="{x + width + 5:.1f}" y="{y + BAR - 1}" font-size="11">{label}</text>'
    )


def panel(title: str, rows: Results, top: int, scale: float) -> list[str]:
    parts = [f'<text x="10" y="{top + 24}" font-size="14" font-weight="bold">{title}</text>']
    for row, (name, result) in enumerate(rows.items()):
        y = top + HEADING + ROW * row
        weight = "bold" if name == MEAN else "normal"
        place = f'x="{LABELS - 8}" y="{y + 16}" text-anchor="end"'
        parts.append(f'<text {place} font-weight="{weight}">{escape(name)}</text>')
        for index, (key, (_, colour)) in enumerate(RATIOS.items()):
            parts.append(
                bar(LABELS, y + (BAR + 1) * index, result[key] * scale, colour, f"{result[key]:.0f}")
            )
    return parts


def chart(results: Results) -> str:
    """A panel for each family, on one scale."""
    scale = LONGEST_BAR / max(result[key] for result in results.values() for key in RATIOS)
    parts = [
        bar(410 + 125 * index, 14, BAR, colour, label)
        for index, (label, colour) in enumerate(RATIOS.values())
    ]
    height = 0
    for title, family in families(results).items():
        rows = with_mean(family)
        parts += panel(title, rows, height, scale)
        height += HEADING + ROW * len(rows) + 10
    opening = (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {height}" width="{WIDTH}" role="img"'
        f' font-family="sans-serif" font-size="12">\n<rect width="{WIDTH}" height="{height}" fill="white"/>'
    )
    return "\n".join([opening, *parts, "</svg>\n"])


def main(target: str, paths: list[str]) -> None:
    results = {path.stem: json.loads(path.read_text()) for path in map(Path, paths)}
    for name, result in results.items():
        if not result["net_ratio"]:
            sys.exit(f"{name}: it has no ratio: {result['note'] or 'CG-3 was not timed'}")
    Path(target).write_text(chart(results))
    print("\n\n".join(f"## {title}\n\n{tables(family)}" for title, family in families(results).items()))


if __name__ == "__main__":
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    main(sys.argv[1], sys.argv[2:])
