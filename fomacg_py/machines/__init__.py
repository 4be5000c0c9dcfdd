"""A rule's automaton and transducer over whole windows, for use with other finite-state tools.

The runner keeps a rule factored, with a small two-way automaton for each test. This package joins those
into ordinary one-way machines. In reading order:

  plans, sets     what is taken from the compiler: a test's automaton, and the sets as a circuit
  formulas, bdd   a test as a Boolean formula that can be read one cohort at a time
  encoding        a window as a string of symbols, with `matching` for its bits and `edits` for its changes
  sentence        the machines themselves, with `actions` for one cohort and `networks` for the graph work
  rules           the public class, and what it refuses
  drawing         the runner's own small machines as graphs
  baseline        a whole grammar run through these machines, to compare with the runner

A *bit* of a cohort is the answer to one question about it, such as "is any reading in Noun?". A *probe* is
that question. A *sweep* is one pass of one rule over a window, from left to right.
"""

from fomacg_py.machines.baseline import PyfomaRun, run_with_pyfoma
from fomacg_py.machines.rules import RuleMachines, rule_machines
from fomacg_py.machines.windows import Reading, read_windows
from fomacg_py.streams.cohorts import Cohort

__all__ = [
    "Cohort",
    "PyfomaRun",
    "Reading",
    "RuleMachines",
    "read_windows",
    "rule_machines",
    "run_with_pyfoma",
]
