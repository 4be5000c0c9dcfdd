"""Learn paradigms from inflection tables, store them as a model, and export it."""

from fomacg_py.paradigms.columns import Layout
from fomacg_py.paradigms.export import to_att, to_dix
from fomacg_py.paradigms.guesser.guesser import Guess, Guesser
from fomacg_py.paradigms.learner import learn
from fomacg_py.paradigms.model import Model
from fomacg_py.paradigms.reader import is_model, load_model
from fomacg_py.paradigms.sheets import read_tag_map

__all__ = [
    "Guess",
    "Guesser",
    "Layout",
    "Model",
    "is_model",
    "learn",
    "load_model",
    "read_tag_map",
    "to_att",
    "to_dix",
]
