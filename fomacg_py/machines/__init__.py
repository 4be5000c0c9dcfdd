"""A rule's automaton and transducer over whole windows, for use with other finite-state tools."""

from fomacg_py.machines.baseline import PyfomaRun, run_with_pyfoma
from fomacg_py.machines.cohorts import Cohort, Reading, read_windows
from fomacg_py.machines.rules import RuleMachines, rule_machines

__all__ = [
    "Cohort",
    "PyfomaRun",
    "Reading",
    "RuleMachines",
    "read_windows",
    "rule_machines",
    "run_with_pyfoma",
]
