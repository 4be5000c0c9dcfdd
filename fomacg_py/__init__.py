"""A finite-state Constraint Grammar disambiguator and paradigm learner. docs/api.md is the manual."""

__version__ = "0.1.0"

__all__ = [
    "Analyzer",
    "Cohort",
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
    "Reading",
    "StreamError",
    "build_analyzer",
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
    "train",
]

# Every command imports this file, so a name's module is imported only when the name is first used.
_HOMES = {
    "analyzer": "Analyzer build_analyzer load_analyzer",
    "cohorts": "Cohort Hit Reading",
    "compiled": "Grammar",
    "errors": "FomacgError FormatError GrammarError InputError LimitError StreamError",
    "example": "example_analyzer example_model example_path",
    "loading": "compile_grammar load_grammar",
    "paradigms": "Guesser Inflector Model learn load_model train",
    "streams": "convert format_cohorts read_cohorts",
}

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fomacg_py.analyzer import Analyzer, build_analyzer, load_analyzer
    from fomacg_py.cohorts import Cohort, Hit, Reading
    from fomacg_py.compiled import Grammar
    from fomacg_py.errors import FomacgError, FormatError, GrammarError, InputError, LimitError, StreamError
    from fomacg_py.example import example_analyzer, example_model, example_path
    from fomacg_py.loading import compile_grammar, load_grammar
    from fomacg_py.paradigms import Guesser, Inflector, Model, learn, load_model, train
    from fomacg_py.streams import convert, format_cohorts, read_cohorts
else:  # hidden from type checkers, which would otherwise accept any name

    def __getattr__(name: str) -> object:
        for home, names in _HOMES.items():
            if name in names.split():
                globals()[name] = getattr(__import__(f"{__name__}.{home}", fromlist=[name]), name)
                return globals()[name]
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
