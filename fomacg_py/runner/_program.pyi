class LoadedImage:
    name: str
    parts: dict[str, memoryview]
    def __init__(self, parts: dict[str, memoryview], name: str) -> None: ...
    def rules(self) -> list[tuple[int, int, int, str, range]]:
        """Each row's action, section, line and name, and the rows of its body."""

    def section_count(self) -> int: ...
    def traits(self) -> int: ...
    def arguments(self) -> tuple[str, str]:
        """CMDARGS and CMDARGS-OVERRIDE."""
