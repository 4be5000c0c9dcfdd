"""What `fomacg compare`, `eval`, `explain` and `report` do. The commands are the public interface."""

__all__: list[str] = []
