"""The flags of vislcg3 that bear on a run. CMDARGS, CG3_DEFAULT and CG3_OVERRIDE can give them too."""

from __future__ import annotations

from fomacg_py.base.arguments import Flag, number

_MOST_SECTIONS = 1001  # one more than can be run, so that a longer list is still refused


def _ranges(text: str) -> tuple[range, ...]:
    found = []
    try:
        for part in text.removesuffix(",").split(","):
            first, dash, last = part.partition("-")
            found.append(range(number(first), number(last if dash else first) + 1))
    except ValueError:
        raise ValueError("a number, or a list such as 1,4-6") from None
    return tuple(found)


def _up_to_or_ranges(text: str) -> tuple[range, ...]:
    return (range(1, number(text) + 1),) if text.isdecimal() else _ranges(text)


def _sections(text: str) -> tuple[int, ...] | None:
    return tuple(section for part in _up_to_or_ranges(text) for section in part[:_MOST_SECTIONS]) or None


def _is_zero(text: str) -> bool:
    return number(text) == 0


_CG3_FORMATS = {  # CG-3's name for each, and ours
    "cg": "visl",
    "apertium": "apertium",
    "fst": "fst",
    "niceline": "niceline",
    "plain": "plain",
    "jsonl": "jsonl",
}
NO_BINARY_STREAM = "CG-3's binary stream is experimental; JSON Lines holds the same"
NO_MATXIN = "nothing here writes Matxin's XML; the Apertium stream is nearest"

FLAGS = {
    "to see what the rules do": (
        Flag(
            "-t --trace [LINES]",
            "show removed readings and the rules' marks; stop once a rule on LINES has fired",
            "trace_rules",
            _ranges,
            trace=True,
        ),
        Flag("--trace-name-only", "trace, without the line of a rule that has a name", trace_names=True),
        Flag("--trace-no-removed", "trace, without the removed readings", trace_no_removed=True),
        Flag("--trace-encl", "trace, and mark each pass over parentheses", trace_enclosures=True),
        Flag("--quiet", "give no warnings", quiet=True),
    ),
    "to run a part of the grammar": (
        Flag("-s --sections LIST", "run the first N sections, or such as 1,4-6,3", "sections", _sections),
        Flag("--rules LINES", "run the rules up to line N, or such as 10-20,35", "rules", _up_to_or_ranges),
        Flag("--rule NAME_OR_LINE", "run one rule", "rules"),
        Flag("--nrules PATTERN", "run the rules whose names match", "names"),
        Flag("--nrules-v PATTERN", "leave out the rules whose names match", "not_names"),
        Flag("--no-mappings", "leave out MAP, ADD and REPLACE rules", no_mappings=True),
        Flag("--no-corrections", "leave out SUBSTITUTE and APPEND rules", no_corrections=True),
        Flag("--no-before-sections", "leave out BEFORE-SECTIONS", no_before_sections=True),
        Flag("--no-sections", "leave out the sections", no_sections=True),
        Flag("--no-after-sections", "leave out AFTER-SECTIONS", no_after_sections=True),
        Flag("--max-runs N", "run each section at most N times", "max_runs", number),
        Flag("--single-run", "the same as --max-runs 1", max_runs=1),
    ),
    "to change what the rules mean": (
        Flag("-u --unsafe", "let a rule remove a cohort's last reading", unsafe=True),
        Flag("-o --no-pass-origin", "let no scan pass the target", no_pass_origin=True),
        Flag("--always-span", "let every scan cross windows", always_span=True),
        Flag("--no-magic-readings", "try no rule on a cohort without readings", no_magic=True),
        Flag("--ordered", "keep apart readings whose tags differ only in order", ordered=True),
        Flag("--plain-subreadings", "let no earlier test bear on a subreading test", plain_subreadings=True),
        Flag("-2 --vislcg-compat", "read a test's leading NOT as NEGATE", vislcg_compat=True),
        Flag("-p --prefix CHARACTER", "what mapping tags start with (@)", "prefix"),
    ),
    "to cut the text into windows": (
        Flag("--num-windows N", "how many windows a test can see on each side (2)", "windows", number),
        Flag("--soft-limit N", "cohorts before SOFT-DELIMITERS end a window (300)", "soft_limit", number),
        Flag("--hard-limit N", "cohorts in a window before it is cut (500)", "hard_limit", number),
        Flag(
            "-T --text-delimit [PATTERN]",
            "end a window at a line of text that matches (</s)",
            "text_delimiter",
            text_delimiter=r"/(^|\n)</s/r",
        ),
        Flag(
            "-D --dep-delimit [N]",
            "end a window where the input's #numbers start again, or leap by over N (10)",
            "dep_delimit",
            number,
            dep_delimit=10,
        ),
    ),
    "for dependencies and relations": (
        Flag("--dep-allow-loops", "let a rule make a cohort its own ancestor", dep_allow_loops=True),
        Flag("--dep-no-crossing", "let no rule make branches that cross", dep_no_crossing=True),
        Flag("--dep-absolute", "number cohorts through the whole stream", dep_absolute=True),
        Flag("--dep-original", "keep the input's #1->2 tags too", dep_original=True),
        Flag("--print-dep", "always write #1->2", print_dep=True),
        Flag("--print-ids", "always write ID:1", print_ids=True),
        Flag("--unicode-tags", "write #1→2 for #1->2", unicode_tags=True),
    ),
    "for the streams": (
        Flag(
            "--from FORMAT", "read visl (the default), or another format of `fomacg convert`", "source_format"
        ),
        Flag(
            "--to FORMAT", "write one; vislcg3's --in-fst, --out-cg and their like work too", "target_format"
        ),
        *[Flag(f"--in-{theirs}", source_format=ours) for theirs, ours in _CG3_FORMATS.items()],
        *[Flag(f"--out-{theirs}", target_format=ours) for theirs, ours in _CG3_FORMATS.items()],
        Flag("--deleted", "read lines that start with ; as deleted readings", read_deleted=True),
        Flag("--unique-tags", "write a tag once in each reading", unique_tags=True),
        Flag("--split-mappings", "write a reading for each mapping tag", split_mappings=True),
        Flag("-e --show-end-tags", "write <<<", show_end_tags=True),
        Flag("--no-break", "leave out text that is only blank lines", no_break=True),
    ),
    "unlisted": (
        # CG-3 itself takes these and reads UTF-8 all the same.
        Flag("-C --codepage-all NAME", "", "codepage"),
        *[Flag(f"--codepage-{part} NAME", "", f"codepage_{part}") for part in ("grammar", "input", "output")],
        # These only add to what CG-3 says on standard error.
        Flag("-v --verbose [N]", "", "quiet", _is_zero),
        Flag("-d --debug [N]", "", "", number),
        Flag("--profile", refusal="`fomacg report` counts and times each rule"),
        Flag("--debug-rules", refusal="`fomacg explain` tells why a rule fired, or did not"),
        Flag("--dry-run", refusal="--trace shows what the rules would remove"),
        Flag("--dump-ast", refusal="--grammar-out writes the grammar as it was understood"),
        Flag("--show-tag-hashes --show-set-hashes", refusal="there are no such hashes; see --show-tags"),
        Flag("--in-binary --out-binary", refusal=NO_BINARY_STREAM),
        Flag("--out-matxin", refusal=NO_MATXIN),
    ),
}
