"""The factor between two sides, when nothing else is wrong. It bears on no verdict."""

from collections.abc import Sequence

from verifier.diagram.labels import Expr, Op, free_names, inv, mul, operands
from verifier.errors import Undecided
from verifier.semantics.constants import is_zero, numerator
from verifier.semantics.ring import Poly, Rational
from verifier.semantics.scalars import Scalars

_STEPS = 64  # of one long division


def missing_factor(ring: Scalars, pairs: Sequence[tuple[Poly, Poly]]) -> Expr | None:
    """A non-zero label f such that left = f * right in every pair."""
    try:
        both = [(left, right) for left, right in pairs if left and right]
        if not both or not all(_vanishes(a + b) for a, b in pairs if not (a and b)):
            return None
        top, bottom = min(both, key=lambda pair: len(pair[0].terms) + len(pair[1].terms))
        if _vanishes(top) or _vanishes(bottom):
            return None
        if (quotient := divided(ring, top, bottom)) is not None:
            top, bottom = quotient, ring.one
        elif (quotient := divided(ring, bottom, top)) is not None:
            top, bottom = ring.one, quotient
        if not all(_vanishes(left * bottom - top * right) for left, right in both):
            return None
        if bottom == 1:
            return top.expr()
        if any(ring.atoms[atom].kind == "bit" for atom in bottom.atoms()):
            quotient = top * ring.inverse(bottom)
            return quotient.expr() if quotient * bottom == top and quotient != 1 else None
        return mul(top.expr(), inv(bottom.expr()))
    except Undecided:
        return None


def is_mere_quotient(factor: Expr, word: Sequence[int]) -> bool:
    """Any two numbers differ by their quotient. That says nothing if parameters stay in both."""
    parts = [part for part in operands("*", factor) if free_names(part)]
    below = [part for part in parts if isinstance(part, Op) and part.op == "inv"]
    return not word and 0 < len(below) < len(parts)


def only_factor(factor: str, scope: str = "") -> str:
    return f"; {scope}they differ only by a factor: left = ({factor}) * right"


def _vanishes(poly: Poly) -> bool:
    return not numerator(poly) if poly.names() else is_zero(poly)


def divided(ring: Scalars, top: Poly, bottom: Poly) -> Poly | None:
    """The quotient, if long division comes out even. It is a guess, for the caller to check."""
    if top == bottom:
        return ring.one
    try:
        return _quotient(ring, top, bottom)
    except Undecided:
        return None


def _quotient(ring: Scalars, top: Poly, bottom: Poly) -> Poly | None:
    atoms = sorted(atom for atom in top.atoms() | bottom.atoms() if ring.atoms[atom].kind != "root")

    def leading(poly: Poly) -> tuple[list[Rational], Poly]:
        parts = poly.collect(lambda atom: ring.atoms[atom].kind != "root")
        ranked = (([dict(m).get(atom, 0) for atom in atoms], part) for m, part in parts.items())
        return max(ranked, key=lambda pair: pair[0])

    powers, lead = leading(bottom)
    scale, quotient = ring.inverse(lead), ring.zero
    for _ in range(_STEPS):
        if not top:
            return quotient
        mine, part = leading(top)
        for atom, up, down in zip(atoms, mine, powers, strict=True):
            if up < down and ring.atoms[atom].kind == "bit":
                return None
            step = ring.term([(atom, max(up - down, down - up))])
            part *= step if up >= down else ring.inverse(step)
        quotient += part * scale
        top -= part * scale * bottom
    return None
