"""Finds the finite field of another library's matrix or element."""

from __future__ import annotations

import functools
from typing import Any, Iterable, NamedTuple


class Field(NamedTuple):
    """GF(prime), or its extension by a polynomial. The command refuses a prime that is none."""

    prime: int
    polynomial: tuple[int, ...] = ()  # from degree 0

    @classmethod
    def of(cls, prime: Any, polynomial: Iterable[Any] = ()) -> Field:
        coefficients = tuple(map(int, polynomial))
        return cls(int(prime), coefficients if len(coefficients) > 2 else ())

    def number(self, coefficients: Iterable[Any]) -> int:
        """The integer that stands for an element: its digits in base prime are the coefficients."""
        return sum(int(c) * int(self.prime**k) for k, c in enumerate(coefficients))

    def option(self) -> tuple[str, str]:
        """The keyword that names the field, and its value."""
        if not self.polynomial:
            return "mod", str(self.prime)
        terms = [f"{c}*x^{k}" for k, c in enumerate(self.polynomial) if c]
        return "field", f"{self.prime}:" + "+".join(reversed(terms))

    def is_named(self, keyword: str, text: str) -> bool:
        """Whether an option agrees with this field. An order leaves the polynomial open."""
        degree = max(len(self.polynomial) - 1, 1)
        names = self.option()[1], str(self.prime**degree), f"{self.prime}^{degree}"
        return (keyword == "field" or degree == 1) and text.replace(" ", "") in names

    def __str__(self) -> str:
        return "{}={}".format(*self.option())


@functools.cache
def lineage(kind: type) -> frozenset[str]:
    """Names the libraries and classes from which a type descends, so that none needs importing."""
    libraries = [(str(base.__module__).partition(".")[0], base.__name__) for base in kind.__mro__]
    return frozenset(name for library, base in libraries for name in (library, f"{library}.{base}"))


def comes_from(x: object, *names: str) -> bool:
    """Whether x is of a library such as "numpy", or of a class such as "numpy.ndarray"."""
    kind: Any = type(x)
    return not lineage(kind).isdisjoint(names)


def of_sage(ring: Any) -> Field | None:
    if comes_from(ring, "sage.IntegerModRing_generic"):
        return Field.of(ring.order())
    if comes_from(ring, "sage.FiniteField"):
        return Field.of(ring.characteristic(), ring.modulus().list())
    if ring.characteristic() != 0:
        raise TypeError(f"{ring} is not supported: change the ring to ZZ, QQ or one that GF gives")
    return None


def of_flint(context: Any) -> Field:
    if comes_from(context, "flint.fq_default_ctx"):
        return Field.of(context.prime(), context.modulus().coeffs())
    return Field.of(context.modulus())
