"""Finds faults in a grammar, without any text. `checking` runs everything; docs/check.md is the manual.

Quick findings come from looking at the source:

  typos        a tag whose spelling alone gives it away
  tags         a tag that is out of place in this grammar, such as the name of a set
  lints        misleading tests, repeated rules and unused sets

The others are proved. A *claim* is a formula about the cohorts round a target (see machines/formulas.py),
and a proof is a search that ends without finding a window on which the claim holds:

  conditions   the claim that a rule acts
  changes      what rules can do to readings, and so what may be assumed of them
  readings     the search for one cohort
  prover       the search for a window
  reasoning    what the proofs about one grammar share
  proofs       rules whose tests contradict each other
  preemption   rules that an earlier rule leaves nothing to do
"""

from fomacg_py.checks.checking import check_grammar
from fomacg_py.checks.findings import Finding, Report

__all__ = ["Finding", "Report", "check_grammar"]
