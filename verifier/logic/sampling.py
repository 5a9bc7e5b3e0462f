"""Spots a false condition at a sample point, to spare the solver. It never proves anything."""

from random import Random
from weakref import WeakKeyDictionary

from verifier.errors import Undecided
from verifier.logic.algebra import bound_index
from verifier.logic.balls import Ball, enclose, exactly
from verifier.logic.knowledge import Knowledge
from verifier.logic.polynomials import Atom, Poly

_TRIES, _KEPT, _LONGEST = 40, 6, 50


class _Point:
    def __init__(self, seed: int, bound: dict[Atom, int] | None = None) -> None:
        self.seed = seed
        self.values: dict[Atom, Ball] = {a: exactly(k) for a, k in (bound or {}).items()}
        self.bound = bound or {}

    def __call__(self, atom: Atom) -> Ball:
        if atom not in self.values:
            value = self._value(atom)
            self.values[atom] = exactly(int(value)) if isinstance(value, int) else value
        return self.values[atom]

    def integer(self, poly: Poly) -> int:
        return _whole(enclose(poly, self))

    def _value(self, atom: Atom) -> Ball:
        if atom.kind in ("prefix", "all"):
            ends = [self.integer(arg) for arg in atom.args[:-1]]
            low, high = ends if atom.kind == "all" else (min(ends[0], 0) + 1, max(ends[0], 0))
            if high - low > _LONGEST:
                raise Undecided("too long to sample")
            index = bound_index(atom)
            points = (_Point(self.seed, self.bound | {index: k}) for k in range(low, high + 1))
            if atom.kind == "all":
                return all(point.integer(atom.args[-1]) for point in points)
            return sum(enclose(atom.args[-1], p) for p in points) * (1 if ends[0] > 0 else -1)
        if atom.kind == "and":
            return all(map(self.integer, atom.args))
        args = [enclose(arg, self) for arg in atom.args]
        match atom.kind:
            case "var":
                place = [round(float(arg.real.mid()), 6) + 0.0 for arg in args]
                return _sample(Random(f"{self.seed} {atom.name} {place}"), atom.sort, self.seed)
            case "zero" if args[0].is_zero() or abs(args[0]) > 0:
                return bool(args[0].is_zero())
            case "nonneg" if args[0].real >= 0 or args[0].real < 0:
                return bool(args[0].real >= 0)
            case "floor":
                return _whole(args[0].real.floor())
            case "div" | "mod":
                top, bottom = map(_whole, args)
                return divmod(top, bottom)[atom.kind == "mod"] if bottom > 0 else 0
            case "bitlength":
                return max(_whole(args[0]), 0).bit_length()
        raise Undecided("too close to call")


def _whole(ball: Ball) -> int:
    value = ball.unique_fmpz() if abs(ball) < 2**40 else None
    if value is None:
        raise Undecided("too close to call")
    return int(value)


def _sample(random: Random, sort: str, seed: int) -> Ball:
    reach = 3 + seed // 3
    if sort in ("bit", "size", "integer"):
        return random.randint(-reach * (sort == "integer"), 1 if sort == "bit" else reach)
    real, imag = (exactly(random.randint(-40, 40)) / 16 for _ in range(2))
    return real if sort == "real" else real + imag * 1j


def _is(point: _Point, condition: Poly, value: int) -> bool:
    try:
        return point.integer(condition) == value
    except (Undecided, OverflowError, ValueError):
        return False


_points: WeakKeyDictionary[Knowledge, list[_Point]] = WeakKeyDictionary()


def fails_somewhere(known: Knowledge, condition: Poly) -> bool:
    if known not in _points:
        _points[known] = []
        for point in map(_Point, range(_TRIES)):
            if all(_is(point, fact, 1) for fact in known.conditions):
                _points[known].append(point)
                if len(_points[known]) == _KEPT:
                    break
    return any(_is(point, condition, 0) for point in _points[known])
