"""The released import path of `pyfuncs.text`."""

from pyfuncs.text import decode, split_lines

__all__ = ["decode", "split_lines"]
