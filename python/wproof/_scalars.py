"""Takes the exact value of any library's number."""

from __future__ import annotations

import gc
import operator
from fractions import Fraction
from typing import Any, Callable

from . import _fields
from ._digits import Number
from ._fields import Field, comes_from


class Scalars:
    """Converts the numbers of one call, and notes the finite field that they bring."""

    def __init__(self) -> None:
        self.field: Field | None = None
        self._converters: dict[type, Callable[[Any], Number]] = {}
        self._rings: dict[int, tuple[Any, Field | None]] = {}  # by id; the ring is kept so that its id is too

    def adopt(self, field: Field | None) -> None:
        if field and self.field and field != self.field:
            raise ValueError(f"the entries lie in two fields, {self.field} and {field}")
        self.field = self.field or field

    def exact(self, x: Any) -> Number:
        """Returns an int or a Fraction. Of a finite field's element it returns the number."""
        kind = type(x)
        if kind not in self._converters:
            self._converters[kind] = self._converter(x)
        return self._converters[kind](x)

    def all(self, values: list[Any], place: Callable[[int], str]) -> list[Number]:
        """Converts a list. An error begins with the place of its entry."""
        if set(map(type, values)) <= {int}:
            return values
        numbers = []
        try:
            for x in values:
                numbers.append(self.exact(x))
        except (TypeError, ValueError) as error:
            raise type(error)(f"{place(len(numbers))}: {error}") from None
        return numbers

    def _converter(self, x: Any) -> Callable[[Any], Number]:
        if comes_from(x, "numpy"):
            return _numpy
        if comes_from(x, "sage.Integer"):
            return int
        if comes_from(x, "sage.Element"):
            return self._sage
        if comes_from(x, "flint.nmod"):
            return lambda x: self._residue(x, x.modulus())
        if comes_from(x, "flint.fmpz_mod", "flint.fq_default"):
            return self._flint
        if comes_from(x, "sympy.ModularInteger"):
            return lambda x: self._residue(x, x.mod)
        if comes_from(x, "sympy.Float", "mpmath") and hasattr(x, "_mpf_"):
            return _mpmath
        if hasattr(x, "denominator"):
            return lambda x: _quotient(x.numerator, x.denominator)
        return _float if hasattr(x, "as_integer_ratio") else _refuse

    def _residue(self, x: Any, modulus: Any) -> int:
        self.adopt(Field.of(modulus))
        return int(x) % int(modulus)

    def _field_of(self, ring: Any, find: Callable[[Any], Field | None]) -> Field | None:
        if id(ring) not in self._rings:
            self._rings[id(ring)] = ring, find(ring)
            self.adopt(self._rings[id(ring)][1])
        return self._rings[id(ring)][1]

    def _sage(self, x: Any) -> Number:
        field = self._field_of(x.parent(), _fields.of_sage)
        if field:
            return field.number(x.polynomial().list()) if field.polynomial else int(x)
        if comes_from(x, "sage.Rational"):
            return _quotient(x.numerator(), x.denominator())
        if comes_from(x, "sage.RealNumber"):
            return _float(float(x)) if x.is_NaN() or x.is_infinity() else self._sage(x.exact_rational())
        return _float(float(x)) if comes_from(x, "sage.RealDoubleElement") else _refuse(x)

    def _flint(self, x: Any) -> Number:
        # An element holds its context, but has no method that returns it.
        for context in gc.get_referents(x):
            if comes_from(context, "flint.fmpz_mod_ctx", "flint.fq_default_ctx"):
                field = self._field_of(context, _fields.of_flint)
                return field.number(x.to_list()) if field and hasattr(x, "to_list") else int(x)
        return _refuse(x)


def _quotient(numerator: Any, denominator: Any) -> Number:
    n, d = operator.index(numerator), operator.index(denominator)
    return int(n) if d == 1 else Fraction(n, d)


def _float(x: Any) -> Number:
    try:
        return _quotient(*x.as_integer_ratio())
    except (OverflowError, ValueError):
        raise ValueError(f"{x} has no exact value") from None


def _numpy(x: Any) -> Number:
    kind = x.dtype.kind if comes_from(x, "numpy.generic") else None
    return int(x) if kind in ("b", "i", "u") else _float(x) if kind == "f" else _refuse(x)


def _mpmath(x: Any) -> Number:
    negative, mantissa, exponent, _ = map(int, x._mpf_)
    if exponent and not mantissa:
        raise ValueError(f"{x} has no exact value")
    return _quotient((-mantissa if negative else mantissa) << max(exponent, 0), 1 << max(-exponent, 0))


def _refuse(x: Any) -> Number:
    raise TypeError(f"{type(x).__name__} is not an integer, a fraction, a real float or an element of a finite field")
