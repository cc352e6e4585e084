"""One procedure over many sequences, each in its folder: a table of results, and a workbook with their history."""

from collections.abc import Iterable
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Any

from pyfuncs.errors import ArgumentError, XlchromError
from pyfuncs.i18n import _
from pyfuncs.readers.paths import natural_key
from xladdin.book.saving import already_exists, write_atomically
from xladdin.jobs.api import PathLike, verify
from xladdin.jobs.result import Result
from xladdin.papers.procedure_files import procedure_named

if TYPE_CHECKING:
    import pandas as pd


def scan(
    folders: PathLike | Iterable[PathLike],
    procedure: PathLike = "suitability",
    *,
    output: PathLike | None = None,
    template: PathLike | None = None,
    **options: Any,
) -> "pd.DataFrame":
    """A row for each folder: the first injection's time, the verdict, its problem if any, and each characteristic.

    One path stands for the folders in it, in the order of their names. `options` are those of `verify`. A folder
    that cannot be loaded gets the verdict `error`, and the scan goes on. `output` is the last sequence's workbook,
    whose История has the earlier ones.
    """
    import pandas as pd

    procedure_named(str(procedure))  # a wrong procedure is raised at once, not reported for each folder
    if output and Path(output).exists():
        raise already_exists(Path(output))
    rows, last = list[dict[str, object]](), None
    with TemporaryDirectory() as scratch:
        for number, folder in enumerate(paths := _folders(folders)):
            try:
                path = Path(scratch, f"{number}.xlsx")
                result = verify(procedure, output=path, folder=folder, template=last or template, **options)
            except XlchromError as error:
                rows.append({"verdict": "error", "problem": str(error)})
            else:
                rows.append(_row(result))
                last = path
        if output and last:
            write_atomically(Path(output), last.read_bytes())
    table = pd.DataFrame(rows, pd.Index([str(one) for one in paths], name="folder"))
    return table.reindex(columns=list(dict.fromkeys(["injected", "verdict", "problem", *table.columns])))


def _folders(given: PathLike | Iterable[PathLike]) -> list[Path]:
    if isinstance(given, Iterable) and not isinstance(given, str):
        folders = [Path(one) for one in given]
    else:
        inside = Path(given).iterdir() if Path(given).is_dir() else ()
        folders = sorted((one for one in inside if one.is_dir() and one.name[0] != "."), key=natural_key)
    if not folders:
        raise ArgumentError(_("Give the sequences' folders, or one folder that holds them."))
    return folders


def _row(result: Result) -> dict[str, object]:
    results = result.report.results
    figures = {key: one.as_json()["value"] for key, one in results.every_check.items() if one.is_characteristic}
    return {
        "injected": min((run.injected for run in result.report.runs if run.injected), default=None),
        "verdict": result.verdict,
        "problem": "; ".join(one.text for one in results.doubts if one.blocking),
        **{key: float("nan") if value is None else value for key, value in figures.items()},
    }
