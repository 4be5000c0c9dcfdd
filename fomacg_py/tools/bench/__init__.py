"""Measures a grammar on a text. docs/performance.md gives the method."""
