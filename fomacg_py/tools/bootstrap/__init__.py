"""Learns a tagger from a treebank, and rules for an existing grammar. docs/bootstrap.md describes both."""
