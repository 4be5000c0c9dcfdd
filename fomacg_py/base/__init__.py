"""What every layer may use: errors, files, sources and the cache folder."""
