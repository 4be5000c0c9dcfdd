"""The command line: thin wrappers over the other subpackages."""
