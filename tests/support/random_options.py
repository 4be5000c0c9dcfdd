"""Every option that bears on a run's result, with CG-3's flag for it, and seeded choices among them."""

import random

from fomacg_py.runner.options import DEFAULTS

_SWITCHES = (
    "unsafe always_span no_pass_origin ordered split_mappings unique_tags show_end_tags no_break no_mappings"
    " no_corrections no_before_sections no_sections no_after_sections dep_absolute dep_original"
    " dep_allow_loops dep_no_crossing print_dep print_ids unicode_tags trace_no_removed"
).split()
# For each option: the flag, and the values to try.
VISLCG3 = {
    **{name: ("--" + name.replace("_", "-"), [True]) for name in _SWITCHES},
    "no_magic": ("--no-magic-readings", [True]),
    "read_deleted": ("--deleted", [True]),
    "trace_names": ("--trace-name-only", [True]),
    "trace_enclosures": ("--trace-encl", [True]),
    "trace_rules": ("--trace 9-10", [(range(9, 11),)]),
    "sections": ("--sections {}", [1, 2]),
    "rules": ("--rules 8-13", [(range(8, 14),)]),
    "names": ("--nrules {}", ["r[0-6]"]),
    "not_names": ("--nrules-v {}", ["r[0-3]"]),
    "max_runs": ("--max-runs {}", [1, 2]),
    "soft_limit": ("--soft-limit {}", [3, 7]),
    "hard_limit": ("--hard-limit {}", [4, 9]),
    "windows": ("--num-windows {}", [1, 3]),
    "dep_delimit": ("--dep-delimit {}", [3, 10]),
    "text_delimiter": ("--text-delimit {}", ["<s>"]),
}
CG_PROC = {
    "wordform_case": ("-w", [True]),
    "no_wordforms": ("-n", [True]),
    "generation": ("-g", [True]),
    "first_only": ("-1", [True]),
    "null_flush": ("-z", [True]),
    "sections": ("-s {}", [1, 2]),
}
PEERS = {"visl": VISLCG3, "apertium": CG_PROC}
EVERY = {
    **VISLCG3,
    **CG_PROC,
    "plain_subreadings": (None, [True]),
    "schedule": (None, ["restart"]),
    "output_stream": (None, ["apertium", "visl"]),
}
assert set(DEFAULTS) - set(EVERY) == {"stream", "trace", "jobs", "cache_size", "without"}


def some_options(seed, table):
    """Three options on average, or one in four of a short table."""
    rng = random.Random(f"options {seed}")
    share = min(3 / len(table), 0.25)
    return {name: rng.choice(values) for name, (_, values) in table.items() if rng.random() < share}


def flags_for(options, stream):
    return " ".join(PEERS[stream][name][0].format(value) for name, value in options.items()).split()
