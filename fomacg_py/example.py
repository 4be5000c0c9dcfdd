"""The former name of `fomacg_py.api.example`."""

from fomacg_py.api.example import copy_example, example_analyzer, example_model, example_path

__all__ = ["copy_example", "example_analyzer", "example_model", "example_path"]
