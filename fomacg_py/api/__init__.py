"""What `import fomacg` offers for grammars: `Grammar`, loading, and the bundled example."""
