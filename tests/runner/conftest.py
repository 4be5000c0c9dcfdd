from worked import run

__all__ = ["run"]
