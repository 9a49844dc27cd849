"""The homology of a simplicial complex, from a proof for each boundary map."""

from __future__ import annotations

import os
from typing import Any, NamedTuple, Sequence, overload

from . import _digits
from ._call import Call
from ._claims import make
from ._proof import Proof


class Group(NamedTuple):
    """A free part of that rank, and a cyclic group for each order in torsion. Each order divides the next."""

    rank: int
    torsion: tuple[int, ...] = ()


class Homology(Sequence[Group]):
    """The unreduced groups, from dimension 0 to that of the complex."""

    proofs: list[Proof]
    """Those of the boundary maps, from the edges up."""

    def __init__(self, proofs: list[Proof]) -> None:
        self.proofs = proofs
        faces = [proofs[0].verdict["rows"]] + [p.verdict["cols"] for p in proofs if p.verdict["cols"]]
        factors = [[]] + [p.value if p.verdict["claim"] == "smith" else [[1, p.value]] for p in proofs] + [[]]
        ranks = [sum(count for _, count in pairs) for pairs in factors]
        self._groups = [
            Group(n - ranks[k] - ranks[k + 1], tuple(d for d, count in factors[k + 1] if d > 1 for _ in range(count)))
            for k, n in enumerate(faces)
        ]

    @property
    def value(self) -> list[Group]:
        """The groups, as a plain list."""
        return list(self._groups)

    @overload
    def __getitem__(self, k: int) -> Group: ...

    @overload
    def __getitem__(self, k: slice) -> Sequence[Group]: ...

    def __getitem__(self, k: int | slice) -> Group | Sequence[Group]:
        return self._groups[k]

    def __len__(self) -> int:
        return len(self._groups)

    def __repr__(self) -> str:
        modulus = self.proofs[0].verdict["modulus"]
        return ", ".join(f"H_{k} = {_notation(g, f'GF({modulus})' if modulus else 'Z')}" for k, g in enumerate(self))


def _notation(group: Group, ring: str) -> str:
    summands = [ring if group.rank == 1 else f"{ring}^{group.rank}"] if group.rank else []
    for order in dict.fromkeys(group.torsion):
        cyclic, count = f"Z/{_digits.spell(order)}", group.torsion.count(order)
        summands.append(cyclic if count == 1 else f"({cyclic})^{count}")
    return " + ".join(summands) or "0"


def homology(facets: Any, **options: Any) -> Homology:
    """Proves the homology over the integers, or with mod=p over GF(p).

    The complex is a list of facets, each a list of vertices; or a complex of Sage; or a path.
    """
    for keyword in "boundary", "shift", "transpose":
        if keyword in options:
            raise TypeError(f"unexpected keyword argument {keyword!r}")
    source = Call({"boundary": 1}).source(facets)
    claim = "smith" if options.get("mod") is None and options.get("field") is None else "rank"
    proofs: list[Proof] = []
    while True:  # until a map has no columns, of which the command would warn
        k = len(proofs) + 1
        own: dict[str, Any] = {**options, "boundary": k}
        if options.get("work") is not None:
            os.makedirs(options["work"], exist_ok=True)
            own["work"] = os.path.join(options["work"], f"d{k}")
        proof = make(claim, source, own, hush="the matrix has no columns")
        if not proof.verdict["cols"]:
            return Homology(proofs or [proof])
        proofs.append(proof)
