"""One module for each subcommand of `fomacg`."""
