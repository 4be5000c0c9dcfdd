"""A finite-state Constraint Grammar disambiguator and paradigm learner. docs/api.md is the manual."""

__version__ = "0.1.0"

__all__ = [
    "Analyzer",
    "Change",
    "Cohort",
    "Figures",
    "Filler",
    "Finding",
    "FomacgError",
    "FormatError",
    "Grammar",
    "GrammarError",
    "Guesser",
    "Hit",
    "Inflector",
    "InputError",
    "LimitError",
    "Model",
    "Options",
    "Reading",
    "Score",
    "StreamError",
    "build_analyzer",
    "check_grammar",
    "compile_grammar",
    "convert",
    "example_analyzer",
    "example_model",
    "example_path",
    "format_cohorts",
    "learn",
    "load_analyzer",
    "load_grammar",
    "load_model",
    "read_cohorts",
    "score_grammar",
    "train",
    "with_inferred",
]

# Every command imports this file, so a name's module is imported only when the name is first used.
_HOMES = {
    "analyzer": "Analyzer build_analyzer load_analyzer",
    "streams.cohorts": "Cohort Hit Reading",
    "api.grammar": "Grammar",
    "api.options": "Options",
    "checks": "Finding check_grammar",
    "base.errors": "FomacgError FormatError GrammarError InputError LimitError StreamError",
    "api.example": "example_analyzer example_model example_path",
    "api.loading": "compile_grammar load_grammar",
    "paradigms": "Filler Guesser Inflector Model learn load_model train with_inferred",
    "streams": "convert format_cohorts read_cohorts",
    "tools.eval.results": "Change Figures Score score_grammar",
}

# Modules that have moved still answer to their former names, which pickles and programs may hold.
__path__.append(f"{__path__[0]}/_former")

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fomacg_py.analyzer import Analyzer, build_analyzer, load_analyzer
    from fomacg_py.api.example import example_analyzer, example_model, example_path
    from fomacg_py.api.grammar import Grammar
    from fomacg_py.api.loading import compile_grammar, load_grammar
    from fomacg_py.api.options import Options
    from fomacg_py.base.errors import (
        FomacgError,
        FormatError,
        GrammarError,
        InputError,
        LimitError,
        StreamError,
    )
    from fomacg_py.checks import Finding, check_grammar
    from fomacg_py.paradigms import Filler, Guesser, Inflector, Model, learn, load_model, train, with_inferred
    from fomacg_py.streams import convert, format_cohorts, read_cohorts
    from fomacg_py.streams.cohorts import Cohort, Hit, Reading
    from fomacg_py.tools.eval.results import Change, Figures, Score, score_grammar
else:  # hidden from type checkers, which would otherwise accept any name

    def __getattr__(name: str) -> object:
        for home, names in _HOMES.items():
            if name in names.split():
                globals()[name] = getattr(__import__(f"{__name__}.{home}", fromlist=[name]), name)
                return globals()[name]
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
