"""Pool what partial tables show: find the slots that a word lacks, and infer its forms in them."""
