"""What every layer may use: errors, files, sources and the cache folder."""

PRECOMPILED = "FOMACG_PRECOMPILED"  # names a folder of grammars that is only read; `fomacg link` fills one
