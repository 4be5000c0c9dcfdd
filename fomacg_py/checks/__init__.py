"""Proves faults in a grammar, without any text."""

from fomacg_py.checks.checking import check_grammar
from fomacg_py.checks.findings import Finding, Report

__all__ = ["Finding", "Report", "check_grammar"]
