"""`dataclass`, `field`, `replace` and `NamedTuple`, for modules that a user waits for.

Importing the standard `dataclasses`, and making five classes with it, takes longer than parsing a small
grammar. These make a class with slots and an `__init__` directly. The standard module is imported only when
something asks for more: `repr`, `dataclasses.fields` and `dataclasses.replace` all work as usual.
`NamedTuple` spares the import of `typing` in the same way.
"""

from __future__ import annotations

__all__ = ["NamedTuple", "dataclass", "field", "replace"]

TYPE_CHECKING = False
if TYPE_CHECKING:
    from dataclasses import dataclass, field, replace
    from typing import NamedTuple
else:

    class _TupleMaker(type):
        def __new__(cls, name, bases, members):
            if not bases:
                return super().__new__(cls, name, bases, members)
            from collections import namedtuple

            # From Python 3.14 on, only a finished class has its annotations.
            names = tuple(type(name, (), members).__annotations__)
            defaults = [members[each] for each in names if each in members]
            made = namedtuple(name, names, defaults=defaults, module=members["__module__"])
            made.__doc__ = members.get("__doc__")
            return made

    class NamedTuple(metaclass=_TupleMaker):
        """For a class with fields and no methods."""

    def replace(record, /, **changes):
        """For a record whose `__init__` takes all its fields."""
        return type(record)(**{name: getattr(record, name) for name in record.__slots__} | changes)

    class field:
        """Takes `default` or `default_factory`, and `init`."""

        def __init__(self, **options):
            self.options = options

    def dataclass(*, slots, eq=True, frozen=False):
        """For a class with no base. It always gets slots, and `frozen` only makes it hashable."""

        def decorate(declared):
            names = tuple(declared.__annotations__)
            given = {name: vars(declared)[name] for name in names if name in vars(declared)}
            dropped = (*names, "__dict__", "__weakref__")
            members = {name: value for name, value in vars(declared).items() if name not in dropped}
            standard = _Standard(declared, given)
            members["__slots__"] = names
            members["__init__"] = _initializer(names, given)
            members["__dataclass_fields__"] = standard
            members["__repr__"] = lambda self: standard.made().__repr__(self)
            if eq:
                members["__eq__"] = lambda self, other: (
                    type(other) is type(self) and _values(self) == _values(other)
                )
                members["__hash__"] = (lambda self: hash(_values(self))) if frozen else None
            return type(declared.__name__, (), members)

        return decorate

    def _values(record):
        return tuple(getattr(record, name) for name in record.__slots__)

    def _initializer(names, given):
        """Written out and compiled, as the standard one is, since a loop over the fields is slower."""
        parameters, lines = [], []
        for name in names:
            parameter, value = name, name
            if isinstance(given.get(name), field):
                options = f"_given[{name!r}].options"
                factory = "default_factory" in given[name].options
                default = f"{options}['default_factory']()" if factory else f"{options}['default']"
                parameter, value = f"{name}=None", f"{default} if {name} is None else {name}"
                if not given[name].options.get("init", True):
                    parameter, value = "", default
            elif name in given:
                parameter = f"{name}=_given[{name!r}]"
            parameters += [parameter] if parameter else []
            lines.append(f"    self.{name} = {value}\n")
        scope = {"_given": given}
        exec(f"def __init__(self, {', '.join(parameters)}):\n{''.join(lines)}", scope)
        return scope["__init__"]

    class _Standard:
        """The class as `dataclasses` makes it, on demand. As an attribute, it gives that one's fields."""

        def __init__(self, declared, given):
            self.declared = declared
            self.given = given
            self.twin = None

        def made(self):
            if self.twin is None:
                import dataclasses

                members = {"__annotations__": self.declared.__annotations__}
                for name, value in self.given.items():
                    members[name] = dataclasses.field(**value.options) if isinstance(value, field) else value
                self.twin = dataclasses.dataclass(type(self.declared.__name__, (), members))
            return self.twin

        def __get__(self, record, kind):
            return self.made().__dataclass_fields__
