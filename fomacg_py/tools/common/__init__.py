"""What several tools need: texts, their sources, and a grammar's rules by row."""
