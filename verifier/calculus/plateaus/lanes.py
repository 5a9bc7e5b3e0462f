"""Exact arithmetic in machine words: one computation in many lanes, each modulo a prime.

A variance is a polynomial with rational coefficients in a root of unity ζ, in 1/π, and in
exp(i·a) for fixed angles a in radians. Each lane puts roots of unity modulo its prime for these.
A Fourier transform over the lanes gives the coefficients modulo each prime, and the Chinese
remainder theorem the coefficients. The primes are chosen from a proved bound, so nothing is left
to chance.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from math import gcd, lcm, prod

import numpy as np
from flint import fmpz
from numpy.typing import NDArray

from verifier import limits
from verifier.calculus.integration import common_unit
from verifier.errors import Undecided
from verifier.formats.qasm.circuit import PI

Array = NDArray[np.int64]  # residues, with the lanes on the last axis
# A sum of terms: (half turns, radians, d) -> the coefficient of exp(i·angle)/π^d.
Exact = dict[tuple[Fraction, Fraction, int], Fraction]

_PRIME_BITS = 31  # so that two products can be added in 63 bits


@dataclass(frozen=True)
class Shape:
    """What is known of a result before it is computed."""

    order: int  # of ζ; a multiple of 4
    radians: Counter[Fraction]  # the highest power of exp(±i·a), for each a > 0
    degree: int  # in 1/π
    denominator: int  # times this, the coefficients are algebraic integers
    bound: int  # on its size, for each conjugate of ζ and the rest anywhere on the unit circle
    register: int  # a further order of which a root of unity is needed


def _points(needed: int) -> int:
    """Enough points for a transform, with only small primes in their number."""
    return min(odd << (-(-needed // odd) - 1).bit_length() for odd in (1, 3, 5))


class Lanes:
    def __init__(self, shape: Shape) -> None:
        self.shape = shape
        degrees = dict(shape.radians)
        if degrees:  # one variable for all the angles, if that takes fewer points
            unit = common_unit(list(degrees))
            degree = int(sum(angle / unit * power for angle, power in degrees.items()))
            if 2 * degree + 1 < prod(2 * power + 1 for power in degrees.values()):
                degrees = {unit: degree}
        self.angles = list(degrees)
        self.sizes = [_points(shape.degree + 1), *(_points(2 * d + 1) for d in degrees.values())]
        self._check(shape.order // 16 * prod(self.sizes))
        # The result is real, so half of ζ's conjugates tell the rest.
        self.conjugates = [k for k in range(shape.order // 2) if gcd(k, shape.order) == 1]
        self.period = lcm(shape.order, shape.register, *self.sizes)
        self.primes, self.roots = zip(*self._primes(), strict=True)
        self.grid = (len(self.primes), len(self.conjugates), *self.sizes)
        self.count = prod(self.grid)
        self._prime, conjugate, *self._steps = np.indices(self.grid).reshape(len(self.grid), -1)
        self._conjugate = np.array(self.conjugates)[conjugate]
        self.p: Array = np.array(self.primes, np.int64)[self._prime]
        self.inverse_pi = self.root(self.sizes[0], self._steps[0])

    def _check(self, lanes: int) -> None:
        if lanes > limits.VARIANCE_LANES:
            raise Undecided(
                f"the exact variance needs more than {limits.VARIANCE_LANES} contractions: the "
                "circuit has too many different fixed angles, or too fine ones"
            )

    def _primes(self) -> Iterator[tuple[int, int]]:
        """Enough primes, each with a root of unity whose order is the period."""
        shape, period, product = self.shape, self.period, 1
        needed = 2 * shape.order * shape.denominator * shape.bound
        points = len(self.conjugates) * prod(self.sizes)
        self._check(points * (1 + needed.bit_length() // _PRIME_BITS))
        factors = [int(factor) for factor, _ in fmpz(period).factor()]
        for p in range((2**_PRIME_BITS - 2) // period * period + 1, 2**20, -period):
            if fmpz(p).is_prime() and shape.denominator % p:
                roots = (pow(base, (p - 1) // period, p) for base in range(2, p))
                yield p, next(r for r in roots if all(pow(r, period // f, p) != 1 for f in factors))
                if (product := product * p) > needed:
                    return
        raise Undecided("the circuit's angles are too fine for an exact variance")

    def rational(self, value: Fraction | int) -> Array:
        residues = [value.numerator * pow(value.denominator, -1, p) % p for p in self.primes]
        return np.array(residues, np.int64)[self._prime]

    def root(self, order: int, exponents: Array) -> Array:
        """Powers of a root of unity of this order. The last axis is broadcast over the lanes."""
        bases = [
            pow(r, self.period // order, p) for p, r in zip(self.primes, self.roots, strict=True)
        ]
        base, exponents = np.array(bases, np.int64)[self._prime], exponents % order
        result: Array = np.ones(np.broadcast_shapes(exponents.shape, base.shape), np.int64)
        for bit in range((order - 1).bit_length()):
            result = np.where(exponents >> bit & 1, result * base % self.p, result)
            base = base * base % self.p
        return result

    def phase(self, multiple: Fraction, unit: str = PI) -> Array:
        """exp(i·multiple·unit), where the unit is PI or RADIAN."""
        if unit == PI:
            order = self.shape.order
            return self.root(order, self._conjugate * int(multiple % 2 * order / 2))
        if not multiple:
            return self.rational(1)
        axis = self.angles.index(abs(multiple)) if abs(multiple) in self.angles else 0
        return self.root(
            self.sizes[1 + axis], self._steps[1 + axis] * int(multiple / self.angles[axis])
        )

    def exact(self, values: Array) -> Exact:
        """The real number that has these values in the lanes."""
        order, modulus = self.shape.order, prod(self.primes)
        scale = self.rational(Fraction(self.shape.denominator, prod(self.sizes)))
        known = (values * scale % self.p).reshape(self.grid)
        mirrored = known
        for axis in range(3, known.ndim):
            mirrored = np.roll(np.flip(mirrored, axis), 1, axis)
        full = np.zeros((len(self.primes), order, *self.sizes), np.int64)
        full[:, self.conjugates], full[:, [-k for k in self.conjugates]] = known, mirrored
        for axis in range(1, full.ndim):
            full = self._transform(full, axis)
        terms: Exact = defaultdict(Fraction)
        for index in np.argwhere(full.any(axis=0)).tolist():
            whole, product = 0, 1
            for p, residue in zip(
                self.primes, np.moveaxis(full, 0, -1)[tuple(index)].tolist(), strict=True
            ):
                whole += product * ((residue - whole % p) * pow(product % p, -1, p) % p)
                product *= p
            turns, degree, *powers = index
            signed = (k - n * (2 * k > n) for k, n in zip(powers, self.sizes[1:], strict=True))
            radians = sum((k * a for k, a in zip(signed, self.angles, strict=True)), Fraction(0))
            whole -= modulus * (2 * whole > modulus)
            key = Fraction(2 * turns, order), radians, degree
            terms[key] += Fraction(whole, order * self.shape.denominator)
        return terms

    def _transform(self, values: Array, axis: int) -> Array:
        size = values.shape[axis]
        if size == 1:
            return values
        values = np.moveaxis(values, (axis, 0), (-2, -1))
        first = slice(None, None, self.count // len(self.primes))  # one lane of each prime
        p, powers = self.p[first], np.ones((size, len(self.primes)), np.int64)
        step = self.root(size, np.array([-1]))[first]
        for k in range(1, size):
            powers[k] = powers[k - 1] * step % p
        total = np.zeros_like(values)
        for k in range(size):
            total = (total + values[..., k : k + 1, :] * powers[np.arange(size) * k % size]) % p
        return np.moveaxis(total, (-2, -1), (axis, 0))
