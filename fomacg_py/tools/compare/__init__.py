"""`fomacg compare`: where two engines, or two grammars, differ."""
