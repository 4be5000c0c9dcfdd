"""What the commands that stand in for CG-3's programs share: flags of our own, and CG-3's variables."""

from __future__ import annotations

import os

from fomacg_py.base.arguments import Flag, UsageError, listing, number, parse_text

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

    from fomacg_py.base.arguments import Groups
    from fomacg_py.runner.compiled import CompiledGrammar

# The CG-3 whose results we give. Configure scripts take any dotted number, or one that ends a line, for its
# version, so `version` must print no other.
CG3_VERSION = "1.6.7.13898"

HELP = Flag("-h -? --help", "show this help", help=True)
ENCODING = Flag("--encoding NAME", "the encoding of a source grammar that is not Unicode", "encoding")
OWN_FLAGS = (
    Flag("-j --jobs N", "use N threads", "jobs", number),
    Flag("--schedule ORDER", "cg3, or restart: from the first section after each change", "schedule"),
    Flag(
        "--without LIST", "switch off techniques, such as prefilter", "without", lambda text: text.split(",")
    ),
    ENCODING,
    Flag("--no-cache", "neither read nor write the cache of compiled grammars", no_cache=True),
)


def version(role: str = "Disambiguator") -> str:
    return (
        f"VISL CG-3 {role} version {CG3_VERSION}\n"
        "This is fomacg, which stands in for that program; `fomacg --version` gives its own version."
    )


def show_help(usage: str, description: str, groups: Groups) -> int:
    print(f"usage: {usage}\n\n{description}\n\n{listing(groups)}")
    return 0


def from_environment(variable: str, groups: Groups) -> dict[str, Any]:
    """The settings of the flags in a variable such as CG3_DEFAULT."""
    try:
        return parse_text(os.environ.get(variable, ""), groups)
    except UsageError as error:
        raise UsageError(f"{variable}: {error}") from None


def open_grammar(path: str, **how: Any) -> CompiledGrammar:
    """As `load_grammar`. An image that can run as it is goes past the API, whose imports take 0.7 ms."""
    from fomacg_py.base.mapping import map_file
    from fomacg_py.runner.compiled import CompiledGrammar

    if not how.get("vislcg_compat") and not how.get("mapping_prefix") and _is_current_image(path):
        return CompiledGrammar(map_file(path), path)
    from fomacg_py.api.loading import load_grammar

    return load_grammar(path, **how)


def _is_current_image(path: str) -> bool:
    from fomacg_py.image.file import is_image, is_outdated

    if not os.path.isfile(path) or not os.access(path, os.R_OK):  # a pipe can be read only once
        return False
    with open(path, "rb", buffering=0) as file:
        head = file.read(12)
    return is_image(head) and not is_outdated(head)
