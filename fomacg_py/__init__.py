"""A finite-state Constraint Grammar disambiguator and paradigm learner."""

__version__ = "0.1.0"
