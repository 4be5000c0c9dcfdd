"""The reader of grammars that CG-3 has compiled, such as a language pair's `.rlx.bin`."""
