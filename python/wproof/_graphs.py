"""Lists the vertices and edges of a graph, and the facets of a complex."""

from __future__ import annotations

import operator
from typing import Any, Hashable, Iterable

from . import _records
from ._fields import comes_from
from ._records import Records
from ._scalars import Scalars


def is_graph(x: Any) -> bool:
    return comes_from(x, "networkx.Graph", "sage.GenericGraph")


def listed(graph: Any, scalars: Scalars) -> tuple[dict[Hashable, str], Records]:
    """Returns the vertices' names, in the order of the library's own adjacency matrix, and the edges."""
    if comes_from(graph, "networkx"):
        vertices, edges = list(graph), list(graph.edges(data="weight", default=1))
    else:
        vertices, weighted = _sorted_if_possible(graph), graph.weighted()
        edges = [(u, v, w if weighted and w is not None else 1) for u, v, w in graph.edge_iterator()]
    row = {v: i for i, v in enumerate(vertices)}
    weights = scalars.all([w for _, _, w in edges], lambda k: f"the weight of the edge {edges[k][:2]}")
    records = _records.of_lists([row[u] for u, _, _ in edges], [row[v] for _, v, _ in edges], weights)
    return dict(zip(vertices, _names(vertices))), records


def _names(vertices: list[Any]) -> list[str]:
    """Names that the command can tell apart. To it, 7 and 007 are one, and so are "a" and " a"."""
    for spell in "{!s}", "{!r}":
        names = [spell.format(v) for v in vertices]
        distinct = {name.lstrip("0") if name.isdigit() else name for name in names if name and name == name.strip()}
        if len(distinct) == len(names):
            return names
    return [f"vertex{i}" for i in range(len(vertices))]


def facets_text(simplices: Any) -> bytes:
    """Writes a complex as nested lists. Unless its vertices are small whole numbers, they are numbered in order."""
    if comes_from(simplices, "sage.SimplicialComplex"):
        simplices = simplices.facets()
    try:
        facets = [list(facet) for facet in simplices]
        vertices = dict.fromkeys(v for facet in facets for v in facet)
    except TypeError as error:
        raise TypeError(f"a complex is a list of facets, and a facet is a list of vertices: {error}") from None
    if all(hasattr(v, "__index__") and 0 <= operator.index(v) < 10**9 for v in vertices):
        number = {v: int(v) for v in vertices}
    else:
        number = {v: i for i, v in enumerate(_sorted_if_possible(vertices))}
    # The order of a set may change from run to run, and the published file should not.
    numbered = sorted(sorted(number[v] for v in facet) for facet in facets)
    return ("[" + ",\n ".join(map(str, numbered)) + "]\n").encode()


def _sorted_if_possible(vertices: Iterable[Any]) -> list[Any]:
    try:
        return sorted(vertices)
    except TypeError:
        return list(vertices)
