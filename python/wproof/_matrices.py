"""Lists the entries of each library's matrices."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import compress
from typing import Any, Tuple

from . import _fields, _records
from ._fields import Field, comes_from
from ._records import Records
from ._scalars import Scalars

Listed = Tuple[int, int, Records]  # rows, columns and entries


def listed(a: Any, scalars: Scalars) -> Listed:
    """Takes a matrix, or a vector as one column."""
    if comes_from(a, "numpy.ndarray"):
        return _numpy(a, scalars)
    if comes_from(a, "scipy") and hasattr(a, "tocoo"):
        return _scipy(a, scalars)
    if comes_from(a, "sympy.MatrixBase"):
        return _sparse(a.shape[0], a.shape[1], a.todok(), scalars)
    if comes_from(a, "sympy.DomainMatrix"):
        if a.domain.is_FiniteField:
            scalars.adopt(Field.of(a.domain.characteristic()))
        return _sparse(a.shape[0], a.shape[1], a.to_sparse().rep.to_dok(), scalars)
    if comes_from(a, "flint") and hasattr(a, "nrows"):
        if hasattr(a, "modulus"):
            scalars.adopt(Field.of(a.modulus()))
        return _dense(a.nrows(), a.ncols(), a.entries(), scalars)
    if comes_from(a, "sage.Matrix"):
        scalars.adopt(_fields.of_sage(a.base_ring()))
        if a.is_sparse():
            return _sparse(a.nrows(), a.ncols(), a.dict(copy=False), scalars)
        return _dense(a.nrows(), a.ncols(), a.list(), scalars)
    if is_list(a):
        return _nested(list(a), scalars)
    raise TypeError(f"{type(a).__name__} is not a matrix, a graph or a path")


def is_list(x: Any) -> bool:
    if comes_from(x, "numpy.ndarray"):
        return bool(x.ndim)
    return isinstance(x, Sequence) and not isinstance(x, (str, bytes)) or comes_from(x, "sage.FreeModuleElement")


def _nested(rows: list[Any], scalars: Scalars) -> Listed:
    if not rows or not is_list(rows[0]):
        return _dense(len(rows), min(len(rows), 1), rows, scalars)
    width = len(rows[0])
    for i, row in enumerate(rows):
        if not is_list(row) or len(row) != width:
            raise ValueError(f"row [{i}] is not a list of length {width}, as row [0] is")
    return _dense(len(rows), width, [x for row in rows for x in row], scalars)


def _dense(height: int, width: int, values: list[Any], scalars: Scalars) -> Listed:
    numbers = scalars.all(values, lambda k: f"entry [{k // width}, {k % width}]")
    places = list(compress(range(len(numbers)), numbers))
    rows, cols = [k // width for k in places], [k % width for k in places]
    return height, width, _records.of_lists(rows, cols, [numbers[k] for k in places])


def _sparse(height: int, width: int, entries: Mapping[tuple[int, int], Any], scalars: Scalars) -> Listed:
    return height, width, _triplets([i for i, _ in entries], [j for _, j in entries], list(entries.values()), scalars)


def _triplets(rows: list[int], cols: list[int], values: list[Any], scalars: Scalars) -> Records:
    return _records.of_lists(rows, cols, scalars.all(values, lambda k: f"entry [{rows[k]}, {cols[k]}]"))


def _numpy(a: Any, scalars: Scalars) -> Listed:
    import numpy

    if not type(a).__module__.startswith("numpy"):  # such an array may carry a field or a unit
        raise TypeError(f"{type(a).__name__} may mean more than its numbers: if not, pass numpy.asarray of it")
    if comes_from(a, "numpy.MaskedArray") and numpy.ma.is_masked(a):
        raise ValueError("the array has masked entries: give them values with its method filled")
    a = numpy.asarray(_two_dimensional(a))
    if a.dtype.kind == "O":
        return _dense(a.shape[0], a.shape[1], list(a.flat), scalars)
    rows, cols = a.nonzero()
    return a.shape[0], a.shape[1], _arrays(rows, cols, a[rows, cols], scalars)


def _scipy(a: Any, scalars: Scalars) -> Listed:
    a = _two_dimensional(a).tocoo()
    if a.dtype.kind == "b":  # where True + True is True; the command sums all else, with no overflow
        a = a.tocsr().tocoo()
    return a.shape[0], a.shape[1], _arrays(a.row, a.col, a.data, scalars)


def _two_dimensional(a: Any) -> Any:
    if a.ndim not in (1, 2):
        raise ValueError(f"the array has {a.ndim} dimensions, and a matrix has two")
    return a if a.ndim == 2 else a.reshape((a.shape[0], 1))


def _arrays(rows: Any, cols: Any, values: Any, scalars: Scalars) -> Records:
    import numpy

    if values.dtype.kind not in "biuf":
        raise TypeError(f"the entries are of the type {values.dtype}, and not integers or real floats")
    if values.dtype.itemsize <= 8 and numpy.isfinite(values).all():
        return _records.of_arrays(rows, cols, values)
    return _triplets(rows.tolist(), cols.tolist(), list(values), scalars)
