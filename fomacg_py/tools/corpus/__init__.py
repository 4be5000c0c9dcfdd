"""Tags many files into a folder, on local processes or a Dask cluster. docs/corpus.md describes it."""
