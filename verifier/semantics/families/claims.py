"""Claims that a combination of diagrams is zero, and which of them follow from others."""

from collections.abc import Callable, Iterable
from typing import TypeVar

from verifier.errors import Undecided
from verifier.semantics.constants import cyclotomic_inverse
from verifier.semantics.families.numbers import Numbers
from verifier.semantics.ring import Monomial, Poly, Rational

Claim = dict[int, Poly]  # a diagram's number -> its coefficient, which is not empty
Key = TypeVar("Key")


def gathered(terms: Iterable[tuple[Key, Poly]]) -> dict[Key, Poly]:
    total: dict[Key, Poly] = {}
    for key, value in terms:
        total[key] = total[key] + value if key in total else value
    return {key: value for key, value in total.items() if value}


def cleared(ring: Numbers, claim: Claim) -> Claim:
    """The claim times its denominators, and times an exponential that leaves none below 1."""
    atoms = ring.atoms
    while inverses := [a for v in claim.values() for a in v.atoms() if atoms[a].kind == "inverse"]:
        newest = max(inverses)  # its base holds older atoms only, so the loop ends
        base = atoms[newest].base or ring.one
        parts = [
            (key, int(m[0][1]) if m else 0, part)
            for key, value in claim.items()
            for m, part in value.collect(newest.__eq__).items()
        ]
        degree = max(k for _, k, _ in parts)
        claim = gathered((key, part * base ** (degree - k)) for key, k, part in parts)
    monomials = [dict(ring.monomials[m]) for m in {m for v in claim.values() for m in v.terms}]
    shifts = []
    for number in {number for monomial in monomials for number in monomial}:
        least = min(monomial.get(number, 0) for monomial in monomials)
        never_zero = atoms[number].kind in ("exp", "power") and not atoms[number].period
        if least < 0 or (least and never_zero):
            shifts.append((number, -least))
    return {key: v * ring.term(shifts) for key, v in claim.items()} if shifts else claim


def apart(claim: Claim, chosen: Callable[[int], bool]) -> list[Claim]:
    """A claim for each monomial in the chosen atoms. Together they imply it."""
    claims: dict[Monomial, Claim] = {}
    for key, value in claim.items():
        for monomial, part in value.collect(chosen).items():
            claims.setdefault(monomial, {})[key] = part
    return list(claims.values())


class Hypotheses:
    """Claims that are assumed. A multiple of one, by any label, may be taken from another claim.

    Nothing is ever divided by a parameter, so no value of one is a special case.
    """

    def __init__(self, ring: Numbers) -> None:
        self.ring = ring
        self.leads: dict[int, list[tuple[dict[int, Rational], Claim]]] = {}

    def assume(self, claim: Claim) -> Claim:
        """What is left of the claim, given the others; it is assumed from now on."""
        ring = self.ring
        while claim:
            ring.spend(sum(len(value.terms) for value in claim.values()))
            key = max(claim)
            powers, scale = self._lead(claim[key])
            for lead, known in self.leads.get(key, ()):
                if all(powers.get(atom, 0) >= exponent for atom, exponent in lead.items()):
                    factor = -scale * ring.term((a, e - lead.get(a, 0)) for a, e in powers.items())
                    claim = gathered([*claim.items(), *((k, v * factor) for k, v in known.items())])
                    break
            else:
                return self._added(key, claim)
        return claim

    def _added(self, key: int, claim: Claim) -> Claim:
        claim = cleared(self.ring, claim)
        if key not in claim:
            return self.assume(claim)
        powers, scale = self._lead(claim[key])
        if (inverse := cyclotomic_inverse(scale)) is None:
            raise Undecided("the roots of unity in the labels are of too high an order")
        claim = {k: value * inverse for k, value in claim.items()}
        self.leads.setdefault(key, []).append((powers, claim))
        return claim

    def _lead(self, value: Poly) -> tuple[dict[int, Rational], Poly]:
        """The highest monomial, and its cyclotomic coefficient."""
        parts = value.collect(lambda atom: self.ring.atoms[atom].kind != "root")
        top = max(parts, key=lambda m: (sum(exponent for _, exponent in m), m[::-1]))
        return dict(top), parts[top]
