"""The xlchrom command as a process of its own, which may set up Python for a short life."""

import gc
import os


def run() -> None:
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # no matrix of ours repays starting the threads
    gc.disable()  # importing makes many objects, and none of them is garbage
    from xladdin.cli import main

    gc.freeze()
    gc.set_threshold(50_000)  # a workbook is many small objects, and few of them are garbage
    gc.enable()
    try:
        main()
    finally:
        gc.freeze()  # or Python would search them all once more before it ends


if __name__ == "__main__":
    run()
