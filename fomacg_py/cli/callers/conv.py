"""`cg-conv`: from one stream format to another, with CG-3's flags and its results."""

from __future__ import annotations

from fomacg_py.base.arguments import Flag, UsageError, number, parse
from fomacg_py.cli.pump import to_stderr
from fomacg_py.cli.standing_in import HELP, from_environment, show_help, version
from fomacg_py.runner.flags import NO_BINARY_STREAM, NO_MATXIN

_DESCRIPTION = "Convert a stream, as CG-3's cg-conv does. `fomacg convert` keeps more of the text around it."
_DEFAULTS = {"source_format": None, "target_format": "visl", "left_to_right": False}


def _factor(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        raise ValueError("a number") from None


_FLAGS = {
    "to read": (
        Flag("-u --in-auto", "the format that the content shows (the default)", source_format=None),
        Flag("-c -v --in-cg", "the VISL stream", source_format="visl"),
        Flag("-a --in-apertium", "the Apertium stream", source_format="apertium"),
        Flag("-f --in-fst", "what hfst-lookup prints", source_format="fst"),
        Flag("-n --in-niceline", "Niceline", source_format="niceline"),
        Flag("-x --in-plain", "plain text", source_format="plain"),
        Flag("--add-tags", "plain text, and give each word a reading", source_format="plain", add_tags=True),
        Flag("-j --in-jsonl", "JSON Lines", source_format="jsonl"),
        Flag("-z --in-binary", refusal=NO_BINARY_STREAM),
    ),
    "to write": (
        Flag("-C -V --out-cg", "the VISL stream (the default)", target_format="visl"),
        Flag("-A --out-apertium", "the Apertium stream", target_format="apertium"),
        Flag("-F --out-fst", "what hfst-lookup prints", target_format="fst"),
        Flag("-N --out-niceline", "Niceline", target_format="niceline"),
        Flag("-X -P --out-plain", "plain text", target_format="plain"),
        Flag("-J --out-jsonl", "JSON Lines", target_format="jsonl"),
        Flag("-M --out-matxin", refusal=NO_MATXIN),
        Flag("-Z --out-binary", refusal=NO_BINARY_STREAM),
    ),
    "for the readings": (
        Flag("-r --rtl", "the main reading of a+b is b (the default)", left_to_right=False),
        Flag("-l --ltr", "the main reading of a+b is a", left_to_right=True),
        Flag("-p --prefix CHARACTER", "what mapping tags start with (@)", "prefix"),
        Flag("-o --ordered", "keep apart readings whose tags differ only in order", ordered=True),
        Flag("--deleted", "read lines that start with ; as deleted readings", read_deleted=True),
        Flag("-B --no-break", "leave out text that is only blank lines", no_break=True),
    ),
    "for the FST format": (
        Flag("-W --wfactor NUMBER", "multiply weights by this (1)", "weight_factor", _factor),
        Flag("--wtag NAME", "the name of a weight's tag (W)", "weight_tag"),
        Flag("-S --sub-delim CHARACTERS", "what parts a compound (#)", "compound_marks"),
    ),
    "for dependencies": (
        Flag("-D --parse-dep", "read #1->2 as a dependency, not as a tag", print_dep=True),
        Flag("--dep-delimit [N]", "and end windows by them", "dep_delimit", number, dep_delimit=10),
        Flag("--unicode-tags", "write #1→2 for #1->2", unicode_tags=True),
    ),
    "for fomacg itself": (Flag("--version", "show the version", version=True), HELP),
}


def run(arguments: list[str]) -> int:
    own, others = parse(arguments, _FLAGS)
    if others:
        raise UsageError(f"{others[0]} is not a flag; the stream comes on standard input")
    default, forced = [from_environment(name, _FLAGS) for name in ("CG3_CONV_DEFAULT", "CG3_CONV_OVERRIDE")]
    settings = {**_DEFAULTS, **default, **own, **forced}
    if "help" in settings:
        return show_help("cg-conv [options] <IN >OUT", _DESCRIPTION, _FLAGS)
    if "version" in settings:
        print(version("Converter"))
        return 0
    from fomacg_py.cli.callers.ruleless import ruleless
    from fomacg_py.cli.run import apply

    # The trace shows the readings that came as deleted, which Niceline cannot hold.
    settings["trace"] = settings["target_format"] != "niceline"
    return apply(*ruleless(settings), settings, to_stderr)
