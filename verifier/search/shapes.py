"""Guessing a cited rule's sizes, and its blocks' variables, from the diagram that it is to meet."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations, islice, permutations, product

from verifier.diagram.labels import (
    ONE,
    ZERO,
    Expr,
    Num,
    Var,
    add,
    collect,
    compare,
    free_names,
    linear_terms,
    mul,
    sub,
)
from verifier.diagram.substitution import substitute, substitute_wire
from verifier.diagram.terms import GENERATORS, Node, Range, Wire, nodes
from verifier.kernel.bundles import spans
from verifier.kernel.form import length
from verifier.search.net import Atom
from verifier.search.patterns import Citation, Shape
from verifier.search.space import Space

Pieces = tuple[Expr, ...]

_SMALL, _SHAPES = 4, 200


def shapes(
    space: Space,
    citation: Citation,
    reverse: bool,
    atoms: Sequence[Atom],
    depth: int,
    variables: Sequence[str],
    known: Sequence[Expr],
) -> Iterator[tuple[int, Shape]]:
    """Each with its cost. The atoms lie `depth` frames deep; `known` are sizes seen in the step."""
    members = [node for node in nodes(citation.side(reverse)) if node.kind not in GENERATORS]
    hints = dict(citation.hints)
    choices = []
    for size in citation.sizes:
        if size in hints:
            found = [(0, pieces) for pieces in _as_written(hints[size])]
        elif any(size in free_names(*node.args) for node in members):
            found = [(0, (value,)) for value in _from_members(space, size, members, atoms, known)]
        else:
            found = list(_from_legs(atoms, depth))
        choices.append(_distinct(space, found))
    for choice in islice(product(*choices), _SHAPES):
        sizes = tuple(pieces for _, pieces in choice)
        fixed = {name: collect(add(*p)) for name, p in zip(citation.sizes, sizes, strict=True)}
        if _ruled_out(space, citation, fixed):
            continue
        for points in _alignments(space, members, fixed, atoms):
            for names in permutations(variables, len(citation.variables)):
                yield sum(cost for cost, _ in choice), Shape(sizes, names, points)


def _ruled_out(space: Space, citation: Citation, fixed: dict[str, Expr]) -> bool:
    own = [c for c in citation.rule.where if citation.is_clause and free_names(c) <= fixed.keys()]
    types = {param.name: param.type for param in citation.rule.params}
    own += [compare(Var(name), ">=", 0) for name in fixed if types[name] != "integer"]
    return not all(space.holds(substitute(condition, fixed)) for condition in own)


def _distinct(space: Space, found: Iterable[tuple[int, Pieces]]) -> list[tuple[int, Pieces]]:
    seen: dict[object, tuple[int, Pieces]] = {}
    for cost, pieces in sorted(found, key=lambda choice: choice[0]):
        if all(isinstance(piece, Num) for piece in pieces):
            pieces = (add(*pieces),)
        seen.setdefault(tuple(map(space.key, pieces)), (cost, pieces))
    return list(seen.values())


def _as_written(hint: Expr) -> Iterator[Pieces]:
    yield (hint,)
    pieces: list[Expr] = []
    for term, times in linear_terms(hint).items():
        if not isinstance(times, int) or not 0 < times <= _SMALL:
            return
        pieces += [term] * times
    if len(pieces) <= _SMALL:
        yield from permutations(pieces)


def _from_members(
    space: Space, size: str, members: list[Node], atoms: Sequence[Atom], known: Sequence[Expr]
) -> Iterator[Expr]:
    for node in members:
        for atom in atoms:
            if atom.kind == node.kind:
                for mine, theirs in zip(node.args, atom.node.args, strict=False):
                    if free_names(mine) == {size}:
                        shift = collect(sub(mine, Var(size)))
                        guesses = [collect(sub(theirs, shift))] if isinstance(shift, Num) else known
                        for guess in guesses:
                            if space.alike(substitute(mine, {size: guess}), theirs):
                                yield guess
                    elif size in free_names(mine):
                        yield from known


def _extent(wire: Wire) -> Expr:
    return mul(*map(length, spans(wire)))


def _from_legs(atoms: Sequence[Atom], depth: int) -> Iterator[tuple[int, Pieces]]:
    counts = set(range(_SMALL))
    counts |= set(Counter((atom.kind, atom.place) for atom in atoms).values())
    counts |= set(Counter(atom.tag for atom in atoms).values())
    bundles: dict[Expr, None] = {}
    for atom in atoms:
        legs = [_extent(wire) for wire in atom.node.wires]
        counts |= {max(len(legs) + k, 0) for k in range(-3, 2)}
        bundles |= dict.fromkeys(f.length for f in atom.place[depth:] if f.op == "each")
        bundles |= dict.fromkeys(length(span) for w in atom.node.wires for span in spans(w))
        if any(leg != ONE for leg in legs) and len(legs) <= 7:
            for k in range(2, len(legs) + 1):
                yield from ((1, part) for part in combinations(legs, k) if set(part) != {ONE})
    yield from ((0, (Num(k),)) for k in sorted(counts, reverse=True))
    yield from ((0, (bundle,)) for bundle in bundles)
    for first in bundles:
        yield from ((2, (first, second)) for second in (*bundles, ONE))


def _alignments(
    space: Space, members: list[Node], fixed: dict[str, Expr], atoms: Sequence[Atom]
) -> list[tuple[tuple[str, int, Expr], ...]]:
    """Where to cut the rule's ranges, so that a member's wires line up with the diagram's."""
    options = []
    for node in members:
        args = [
            substitute(arg, fixed) if free_names(arg) <= fixed.keys() else None for arg in node.args
        ]
        fitting = [
            atom
            for atom in atoms
            if atom.kind == node.kind
            and all(
                a is None or space.alike(a, b) for a, b in zip(args, atom.node.args, strict=True)
            )
        ]
        if not fitting:
            return []
        wires = [substitute_wire(wire, fixed) for wire in node.wires]
        options.append(dict.fromkeys(tuple(_lined_up(space, wires, a.node.wires)) for a in fitting))
    choices = islice(product(*options), 8)
    return list(dict.fromkeys(tuple(p for points in choice for p in points) for choice in choices))


def _lined_up(
    space: Space, mine: list[Wire], theirs: Sequence[Wire]
) -> Iterator[tuple[str, int, Expr]]:
    ends = [collect(add(*map(_extent, theirs[:k]))) for k in range(1, len(theirs))]
    start: Expr = ZERO
    for wire in mine:
        total = _extent(wire)
        if len(wire.index) == 1 and isinstance(span := wire.index[0], Range):
            for count in (collect(sub(end, start)) for end in ends):
                within = compare(count, ">=", 0), compare(count, "<=", total)
                proper = not space.alike(count, ZERO) and not space.alike(count, total)
                if not isinstance(total, Num) and proper and all(map(space.holds, within)):
                    yield wire.name, 0, collect(add(span.low, count, -1))
        start = add(start, total)
