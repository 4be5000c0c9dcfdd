"""Use a model's paradigms for words that it does not list."""
