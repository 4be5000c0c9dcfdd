"""Learn paradigms from inflection tables, export them, and use them for unseen words."""

from fomacg_py.paradigms.columns import Layout
from fomacg_py.paradigms.counts import read_counts
from fomacg_py.paradigms.export import to_att, to_dix
from fomacg_py.paradigms.guesser.guesser import Guess, Guesser
from fomacg_py.paradigms.guesser.inflector import Inflector, train
from fomacg_py.paradigms.learner import learn
from fomacg_py.paradigms.model import Model
from fomacg_py.paradigms.pooling.filler import Filler, with_inferred
from fomacg_py.paradigms.reader import is_model, load_model
from fomacg_py.paradigms.sheets import read_tag_map

__all__ = [
    "Filler",
    "Guess",
    "Guesser",
    "Inflector",
    "Layout",
    "Model",
    "is_model",
    "learn",
    "load_model",
    "read_counts",
    "read_tag_map",
    "to_att",
    "to_dix",
    "train",
    "with_inferred",
]
