"""The public names of `fomacg_py`, under the name that the distribution is installed by."""

import fomacg_py
from fomacg_py import __version__ as __version__

TYPE_CHECKING = False
if TYPE_CHECKING:
    from fomacg_py import *  # noqa: F403
else:
    __all__ = fomacg_py.__all__
    __dir__ = fomacg_py.__dir__

    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(fomacg_py, name)
