"""pywin32 keeps the code that it generates in %TEMP%\\gen_py, for all programs, and a damaged copy stops them all."""

import shutil
import sys
import tempfile
from pathlib import Path


def use_own_cache() -> None:
    """Give pywin32 an empty cache of its own; we generate no code. Call it before win32com.client is imported."""
    if sys.platform != "win32" or "win32com.client" in sys.modules:
        return
    import win32com

    folder = Path(sys.prefix) / "gen_py"
    shutil.rmtree(folder, ignore_errors=True)
    try:
        folder.mkdir()
    except OSError:
        folder = Path(tempfile.mkdtemp(prefix="xlchrom-gen_py-"))
    win32com.__gen_path__ = str(folder)
    sys.modules["win32com.gen_py"].__path__ = [str(folder)]
