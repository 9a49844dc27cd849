"""Converts between numbers and their decimal digits.

Python's own conversions take quadratic time, and so refuse long numbers. These split a number
in halves until the pieces are shorter than any limit that Python allows.
"""

from __future__ import annotations

import decimal
import functools
import numbers
from fractions import Fraction
from typing import Any, NamedTuple, Union

Number = Union[int, Fraction]

_PIECE = 512  # digits or bits


class _Reduced(NamedTuple):
    """Fraction takes any Rational to be in lowest terms, and so spares a quadratic gcd."""

    numerator: int
    denominator: int


numbers.Rational.register(_Reduced)


def parse(text: str) -> Number:
    """Reads an integer, or a fraction in lowest terms."""
    numerator, _, denominator = text.partition("/")
    if not denominator:
        return _integer(text)
    reduced: Any = _Reduced(_integer(numerator), _integer(denominator))
    return Fraction(reduced)


def _integer(text: str) -> int:
    if len(text) <= _PIECE:
        return int(text)
    if text[0] == "-":
        return -_integer(text[1:])

    @functools.cache
    def power_of_five(k: int) -> int:
        return int(5**k) if k <= _PIECE else power_of_five(k // 2) ** 2

    def join(digits: str) -> int:
        if len(digits) <= _PIECE:
            return int(digits)
        k = _lower_half(len(digits))
        return (join(digits[:-k]) * power_of_five(k) << k) + join(digits[-k:])

    return join(text)


def spell(x: Number) -> str:
    """The inverse of parse."""
    if x.denominator != 1:
        return f"{spell(x.numerator)}/{spell(x.denominator)}"
    exact = decimal.Context(prec=decimal.MAX_PREC, Emax=decimal.MAX_EMAX)

    @functools.cache
    def power_of_two(k: int) -> decimal.Decimal:
        return exact.power(2, k)

    def convert(n: int) -> decimal.Decimal:
        if n.bit_length() <= _PIECE:
            return decimal.Decimal(n)
        k = _lower_half(n.bit_length())
        return exact.fma(convert(n >> k), power_of_two(k), convert(n & ((1 << k) - 1)))

    return ("-" if x < 0 else "") + str(convert(abs(x.numerator)))


def _lower_half(length: int) -> int:
    """The largest power of two below length."""
    return 1 << ((length - 1).bit_length() - 1)
