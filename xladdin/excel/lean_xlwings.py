"""xlwings without its optional libraries.

It imports those that are installed, for converters that we do not use, and Excel's first call would wait a second.
"""

import sys

from xladdin.excel.com_cache import use_own_cache

_OPTIONAL = ("pandas", "matplotlib", "PIL", "plotly", "polars")

use_own_cache()
_hidden = [name for name in _OPTIONAL if name not in sys.modules]
sys.modules.update(dict.fromkeys(_hidden))  # type: ignore[arg-type]  # None makes an import fail
try:
    import xlwings
finally:
    for _name in _hidden:
        del sys.modules[_name]

__all__ = ["xlwings"]
