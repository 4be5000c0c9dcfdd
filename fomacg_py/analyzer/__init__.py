"""Build a morphological analyzer, and apply it to raw text."""

from fomacg_py.analyzer.analyzer import Analyzer, build_analyzer, load_analyzer
from fomacg_py.analyzer.session import Session
from fomacg_py.analyzer.stored import is_analyzer

__all__ = ["Analyzer", "Session", "build_analyzer", "is_analyzer", "load_analyzer"]
