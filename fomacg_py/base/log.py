"""Where a warning goes when the caller names no other place."""


def log_warning(message: str) -> None:
    import logging  # slow to import, and most runs give no warning

    logging.getLogger("fomacg").warning("%s", message)
