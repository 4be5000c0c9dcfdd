"""The former name of `fomacg_py.streams.cohorts`."""

from fomacg_py.streams.cohorts import Cohort, Hit, Reading

__all__ = ["Cohort", "Hit", "Reading"]
