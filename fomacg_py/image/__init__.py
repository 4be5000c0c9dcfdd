"""The compiled grammar (.fcg): its tables, and how they are written and read."""
