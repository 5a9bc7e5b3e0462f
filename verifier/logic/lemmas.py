"""True statements about the atoms in a question, which z3 would otherwise take for unknowns."""

from collections.abc import Iterable, Iterator
from fractions import Fraction
from itertools import chain, combinations, permutations

from verifier import limits
from verifier.errors import Undecided
from verifier.logic.algebra import PLAIN, bound_index, new_index
from verifier.logic.functions import (
    HALF,
    IMAG,
    PI,
    conj,
    exp,
    integer_base,
    inverse,
    rational_log,
    split_powers,
    turn,
)
from verifier.logic.linear import is_nonnegative
from verifier.logic.polynomials import (
    ONE,
    ZERO,
    Atom,
    Poly,
    Rational,
    number,
    raised,
)

_ROUNDS = 3  # lemmas bring new atoms, which get lemmas in their turn
_PERIOD = 24  # the longest table of values of exp(I*pi*n/k)


# These build conditions as they stand: the normal form would find some lemmas trivial.
def _eq(left: Poly, right: Poly | Rational) -> Poly:
    poly = left - right
    return PLAIN.zero(poly) if poly.number is not None else PLAIN.atom("zero", "bit", poly)


def _ge(left: Poly, right: Poly | Rational) -> Poly:
    poly = left - right
    return PLAIN.nonneg(poly) if poly.number is not None else PLAIN.atom("nonneg", "bit", poly)


def _gt(left: Poly, right: Poly | Rational) -> Poly:
    return 1 - _ge(-left, -right)


def _if(premises: Iterable[Poly], *conclusions: Poly) -> Poly:
    return PLAIN.some([1 - PLAIN.every(premises), PLAIN.every(conclusions)])


def _open(polys: Iterable[Poly]) -> list[Poly]:
    """These and the arguments inside them, but for those under a bound index."""
    found = dict.fromkeys(polys)
    queue = list(found)
    for poly in queue:
        for atom in poly.factors:
            for arg in atom.args[:-1] if atom.kind in ("prefix", "all") else atom.args:
                if arg not in found:
                    found[arg] = None
                    queue.append(arg)
    return queue


def lemmas(conditions: list[Poly]) -> list[Poly]:
    found: dict[Poly, None] = {}
    done: set[Atom] = set()
    for round_ in range(_ROUNDS + 1):
        polys = _open([*conditions, *found])
        atoms = sorted({atom for poly in polys for atom in poly.factors})
        new = [_definition(atom, round_ == 0) for atom in atoms if atom not in done]
        done.update(atoms)
        new += [_instances(atoms)] if round_ < 2 else []
        new += [_prefix_sums(atoms)] if round_ == 0 else []
        if round_ == _ROUNDS or not _extend(found, *new):
            _extend(found, _congruences(atoms), _powers(polys), _angles(polys, atoms))
            break
    return [lemma for lemma in found if lemma != ONE]


def _extend(found: dict[Poly, None], *sources: Iterable[Poly]) -> bool:
    """Whether there was anything new."""
    before = len(found)
    for lemma in chain(*sources):
        found[lemma] = None
        if len(found) > limits.PROVER_LEMMAS:
            raise Undecided("a condition has too many parts")
    return len(found) > before


def _at(atom: Atom, index: Poly) -> Poly:
    return PLAIN.rebuild(atom.args[-1], {bound_index(atom): index})


def _definition(atom: Atom, unfold: bool) -> Iterator[Poly]:
    value = raised(atom) if atom.wrap is None else ONE
    match atom.kind, atom.args:
        case "floor", (x,):
            yield PLAIN.every([_ge(x, value), _gt(value + 1, x)])
        case "div" | "mod", (x, d):
            q = PLAIN.atom("div", "integer", x, d)
            r = PLAIN.atom("mod", "bit" if d.number == 2 else "size", x, d)
            yield _if([_ge(d, 1)], _eq(x, d * q + r), _gt(d, r))
            if d.number is None:
                yield _if([_ge(d, 1), _ge(x, 0)], _ge(q, 0), _ge(x, q), _if([_gt(d, x)], _eq(q, 0)))
        case "bitlength", (x,):
            top = exp(rational_log(2) * value)
            yield _if([_ge(-x, 0)], _eq(value, 0))
            yield _if([_ge(x, 1)], _ge(value, 1), _ge(x, value), _ge(top - 1, x), _ge(x * 2, top))
            if unfold:
                half = PLAIN.divide(x, number(2))[0]
                yield _if([_ge(x, 1)], _eq(value, PLAIN.bitlength(half) + 1))
        case "pow", (x, y):
            yield _if([1 - _eq(x, 0)], 1 - _eq(value, 0))
            yield _if([_eq(x, 0), 1 - _eq(y, 0)], _eq(value, 0))
            yield _if([_eq(x, conj(x)), _gt(x, 0), _eq(y, conj(y))], _gt(value, 0))
            yield _if([_eq(x, 1)], _eq(value, 1))
            yield from (_if([_eq(y, k)], _eq(value, x**k)) for k in (0, 1))
        case "log", (x,):
            yield PLAIN.every([_if([_gt(x, 1)], _gt(value, 0)), _if([_gt(ONE, x)], _gt(-value, 0))])
        case "all", (low, high, _):
            witness = raised(Atom.of("witness", "integer", name=atom))
            yield _if([1 - value], _ge(witness, low), _ge(high, witness), 1 - _at(atom, witness))


def _positions(atom: Atom, atoms: list[Atom]) -> list[Poly]:
    """Values of a bound index at which its body speaks of an entry that is in the question."""
    index, found = bound_index(atom), []
    for pattern in sorted(atom.args[-1].atoms):
        for k, arg in enumerate(pattern.args if pattern.kind == "var" else ()):
            sign = arg.terms.get(((index, 1),), 0)
            offset = arg - raised(index) * sign
            if abs(sign) == 1 and all(a.kind != "index" for a in offset.atoms):
                same = (a for a in atoms if (a.kind, a.name) == ("var", pattern.name))
                found += [(a.args[k] - offset) * sign for a in same]
    return [p for p in dict.fromkeys(found) if p.is_integer]


def _instances(atoms: list[Atom]) -> Iterator[Poly]:
    witnesses = [raised(atom) for atom in atoms if atom.kind == "witness"]
    for atom in atoms:
        if atom.kind == "all":
            low, high, _ = atom.args
            for i in _positions(atom, atoms) or [low, high, *witnesses]:
                yield _if([raised(atom), _ge(i, low), _ge(high, i)], _at(atom, i))


def _prefix_sums(atoms: list[Atom]) -> Iterator[Poly]:
    sums = [atom for atom in atoms if atom.kind == "prefix"]
    for body, atom in {atom.args[1]: atom for atom in sums}.items():
        ends = [ZERO, *(other.args[0] for other in sums if other.args[1] == body)]
        ends += [i - k for i in _positions(atom, atoms) for k in (0, 1)]
        index = new_index()
        values = {end: PLAIN.prefix(index, _at(atom, raised(index)), end) for end in ends}
        for (a, at_a), (b, at_b) in permutations(values.items(), 2):
            if all(c > 0 and is_nonnegative(m) for m, c in body.terms.items()):
                yield _if([_ge(a, b)], _ge(at_a, at_b))
            if body.has_sorts(("bit",)) and list(body.terms.values()) == [1]:
                yield _if([_ge(a, b)], _ge(a - b, at_a - at_b))
            yield _if([_eq(a, b)], _eq(at_a, at_b))
            if any(other.kind == "all" for other in atoms):
                # Some term is at least the average, and some term is at most the average.
                for sign in (1, -1):
                    w = raised(Atom.of("witness", "integer", a, b, number(sign), name=atom))
                    excess = (_at(atom, w) * (a - b) - at_a + at_b) * sign
                    yield _if([_gt(a, b)], _gt(w, b), _ge(a, w), _ge(excess, 0))


def _congruences(atoms: list[Atom]) -> Iterator[Poly]:
    kinds = ("var", "pow", "bitlength", "log", "div", "mod")
    for a, b in combinations([atom for atom in atoms if atom.kind in kinds and atom.args], 2):
        if (a.kind, a.name) != (b.kind, b.name):
            continue
        if a.kind not in ("div", "mod") or a.args[1].number is None:
            yield _if(map(_eq, a.args, b.args), _eq(raised(a), raised(b)))
        for x, y in ((a, b), (b, a)):
            if a.kind == "bitlength":
                yield _if([_ge(x.args[0], y.args[0])], _ge(raised(x), raised(y)))
            if a.kind == "pow" and a.args[0] == b.args[0]:
                base, gap = x.args[0], x.args[1] - y.args[1]
                plain = PLAIN.every([_ge(y.args[1], 0), _ge(gap, 0)])
                if gap.is_integer and y.args[1].is_integer:
                    step = _eq(raised(x), raised(y) * PLAIN.power(base, gap))
                    yield _if([PLAIN.some([plain, 1 - _eq(base, 0)])], step)


def _powers(polys: list[Poly]) -> Iterator[Poly]:
    """About p^e for a number p: it grows with e, and is an integer from e = 0 on."""
    present: dict[int, dict[Poly, None]] = {}
    scales: set[Rational] = set()
    for poly in polys:
        for monomial, c in poly.terms.items():
            for p, e in split_powers(monomial)[0].items():
                present.setdefault(p, {ZERO: None})[e] = None
                scales.update(abs(Fraction(other) / c) for other in poly.terms.values())
    for p, exponents in present.items():
        value = {e: exp(raised(Atom.of("log", "positive", number(p))) * e) for e in exponents}
        shifts = [k for k in range(-64, 65) if abs(k) <= 2 or Fraction(p) ** k in scales]
        for b, a in combinations(exponents, 2):
            for k in shifts:
                scaled, gap = value[b] * Fraction(p) ** k, a - b - k
                yield _if([_ge(gap, 0)], _ge(value[a], scaled))
                yield _if([_ge(-gap, 0)], _ge(scaled, value[a]))
                if b == ZERO and a.is_integer and k >= -2:
                    whole = raised(Atom.of("witness", "integer", value[a], scaled))
                    yield _if([_ge(gap, 0)], _eq(value[a], scaled * whole), _gt(whole, gap))
            yield PLAIN.every(
                _if([_gt(x, y)], _gt(value[x], value[y])) for x, y in ((a, b), (b, a))
            )


def _angles(polys: list[Poly], atoms: list[Atom]) -> Iterator[Poly]:
    """Ties exp(x) to x, where the question speaks of both."""
    spoken = {a for atom in atoms if atom.kind in ("zero", "nonneg") for a in atom.args[0].factors}
    spoken -= {*PI.factors, *IMAG.factors}
    powers = {f for poly in polys for m in poly.terms for f in m if f[0].kind == "exp"}
    for atom, e in sorted({(atom, max(e, -e)) for atom, e in powers if not integer_base(atom)}):
        x, value = atom.args[0] * e, raised(atom, e)
        whole = atom.args[0] * inverse(IMAG * PI)
        if atom.wrap and (period := (e * HALF).denominator) <= _PERIOD:
            q = raised(Atom.of("witness", "integer", whole, number(period)))
            yield PLAIN.some(
                PLAIN.every([_eq(whole, q * period + r), _eq(value, turn(e * r * HALF))])
                for r in range(period)
            )
        elif spoken.isdisjoint(x.factors):
            continue
        elif atom.sort == "positive":
            yield PLAIN.every([_ge(value, x + 1), _if([_gt(-x, 0)], _gt(ONE, value))])
            yield _if([_eq(x, 0)], _eq(value, 1))
        elif atom.sort == "unit":
            for k in range(-4, 5):
                past, turned = -IMAG * x - PI * k * HALF, value * turn(Fraction(-k, 4))
                yield _if([_eq(past, 0)], _eq(turned, 1))
                yield _if([_gt(past, 0), _gt(PI, past)], _gt(-IMAG * turned, 0))
