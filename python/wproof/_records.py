"""Writes the binary form in which the command takes a matrix or a graph from a program.

internal/files/formats/records.go defines it.
"""

from __future__ import annotations

import struct
import sys
from array import array
from typing import Any, NamedTuple, Sequence, cast

from ._digits import Number

_MARK = b"\x93WPROOF\x01"
_MATRIX, _GRAPH, _DIGRAPH = range(3)


class Records(NamedTuple):
    """Entries in any order, each with its row and column."""

    length: int
    kind: str
    data: bytes
    bits: int = 64  # of the longest numerator or denominator

    def matrix(self, rows: int, cols: int) -> bytes:
        return self._header(_MATRIX, rows, cols) + self.data

    def graph(self, names: Sequence[str], directed: bool) -> bytes:
        parts = [self._header(_DIGRAPH if directed else _GRAPH, len(names), len(names))]
        for name in names:
            text = name.encode(errors="backslashreplace")
            parts.append(struct.pack("<Q", len(text)) + text)
        return b"".join([*parts, self.data])

    def _header(self, holds: int, rows: int, cols: int) -> bytes:
        return _MARK + struct.pack("<5Q", holds, ord(self.kind), rows, cols, self.length)


def of_lists(rows: Sequence[int], cols: Sequence[int], values: Sequence[Number]) -> Records:
    try:
        small = array("q", cast("Sequence[int]", values))
    except (OverflowError, TypeError):  # a long integer, or a fraction
        return _of_long(rows, cols, values)
    words = array("q", [0]) * (3 * len(values))
    words[0::3], words[1::3], words[2::3] = array("q", rows), array("q", cols), small
    if sys.byteorder == "big":
        words.byteswap()
    return Records(len(values), "i", words.tobytes())


def _of_long(rows: Sequence[int], cols: Sequence[int], values: Sequence[Number]) -> Records:
    data, longest, pack = bytearray(), 0, struct.Struct("<4q").pack
    for i, j, x in zip(rows, cols, values):
        n, d = x.numerator, x.denominator
        above, below = (n.bit_length() + 7) // 8, (d.bit_length() + 7) // 8
        data += pack(i, j, -above if n < 0 else above, below)
        data += abs(n).to_bytes(above, "big") + d.to_bytes(below, "big")
        longest = max(longest, above, below)
    return Records(len(values), "r", bytes(data), 8 * longest)


def of_arrays(rows: Any, cols: Any, values: Any) -> Records:
    """Takes arrays of NumPy, whose values are Booleans, integers or floats of at most 64 bits."""
    import numpy

    kind = "i" if values.dtype.kind == "b" else values.dtype.kind
    table = numpy.empty(len(values), dtype=f"<i8,<i8,<{kind}8")
    table["f0"], table["f1"], table["f2"] = rows, cols, values
    return Records(len(values), kind, table.tobytes())
