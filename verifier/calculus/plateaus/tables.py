"""The variance diagram's phases and gadgets as tables, in the Pauli basis.

A qubit's ket and bra wires together carry X^x Z^z. A diagonal gate d turns that into the sum over
b of c(x, b) X^x Z^(z+b), where c(x, ·) is the Walsh transform of d(k)·conj(d(k+x)) over the ket's
bits k. A table holds c, with the bits of x lowest. The second copy of the expectation value is
taken with ket and bra exchanged, so that most signs cancel between the two.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cache
from typing import Literal, NamedTuple

import numpy as np

from verifier import limits
from verifier.calculus.gadgets import Wires
from verifier.calculus.plateaus.lanes import Array, Lanes
from verifier.calculus.plateaus.parameters import Parameter
from verifier.calculus.plateaus.trellis import spanned
from verifier.errors import Undecided
from verifier.semantics.contraction import contract
from verifier.semantics.scalars import Scalars

Moment = Literal[0, 1, 2]  # the copies that are differentiated: none, the first, or both


class Transfer(NamedTuple):
    """A table for related inputs. Each mask adds up some of: 1, the inputs, the new variables."""

    constraints: list[int]
    new: int
    outputs: list[int]
    bits: list[int]
    values: Array | None  # None if every entry is 1


@dataclass(eq=False)
class Table:
    values: Array  # by variant, entry and lane
    inputs: int
    transfers: dict[tuple[int, ...], Transfer | None] = field(default_factory=dict)

    def transfer(self, pattern: tuple[int, ...]) -> Transfer | None:
        """The table where input j is the parity `pattern[j]` of free inputs; None if it is 0."""
        if pattern not in self.transfers:
            self.transfers[pattern] = self._restricted(pattern)
        return self.transfers[pattern]

    def _restricted(self, pattern: tuple[int, ...]) -> Transfer | None:
        free = max(max(pattern, default=0).bit_length() - 1, 0)
        outputs = self.values.shape[1].bit_length() - 1 - self.inputs
        offset, *masks = (
            sum((mask >> k & 1) << j for j, mask in enumerate(pattern)) for k in range(free + 1)
        )
        masks += [1 << (self.inputs + k) for k in range(outputs)]
        values = self.values[:, spanned(offset, masks)]
        support = np.flatnonzero(values.any(axis=(0, 2)))
        if not len(support):
            return None
        origin, basis = _hull(support, len(masks))
        new = [bit for bit in basis if bit >= free]
        name = {bit: 2 << (bit if bit < free else free + new.index(bit)) for bit in basis}
        forms = [
            origin >> bit & 1 | sum(name[pivot] for pivot in basis if basis[pivot] >> bit & 1)
            for bit in range(len(masks))
        ]
        constraints = [forms[bit] ^ 2 << bit for bit in range(free) if bit not in basis]
        values = values[:, spanned(origin, list(basis.values()))]
        bits = list(name.values())
        for place in reversed(range(len(bits))):  # drop the bits that do not matter
            halves = values.reshape(len(values), -1, 2, 1 << place, values.shape[2])
            if np.array_equal(halves[:, :, 0], halves[:, :, 1]):
                values = halves[:, :, 0].reshape(len(values), -1, values.shape[2])
                del bits[place]
        if len(values) == 2 and not values[1].any():
            values = values[:1]
        trivial = len(values) == 1 and bool((values == 1).all())
        return Transfer(constraints, len(new), forms[free:], bits, None if trivial else values)


def _hull(points: Array, bits: int) -> tuple[int, dict[int, int]]:
    """The least affine space around the points: an origin, and a reduced basis by lowest bit."""
    origin, basis = int(points[0]), dict[int, int]()
    points = points ^ origin
    for bit in range(bits):
        has = points >> bit & 1
        if has.any():
            row = int(points[has.argmax()])
            points = points ^ has * row
            basis = {k: other ^ row * (other >> bit & 1) for k, other in basis.items()} | {bit: row}
            origin ^= row * (origin >> bit & 1)
    return origin, basis


@cache
def _gadget(rule: str) -> dict[tuple[int, ...], Fraction]:
    """The entries of a library rule's right side, on the legs +θ, −θ, +θ, −θ."""
    supply = Wires()
    legs = supply.several(4)
    entries = contract(Scalars(), tuple(supply.right_side(rule, legs)), legs)
    return {bits: Fraction(entry.rational() or 0) for bits, entry in entries.items()}


class Tables:
    """Makes each table once."""

    def __init__(self, lanes: Lanes) -> None:
        self.lanes = lanes
        self.hadamard = cache(self._hadamard)
        self.fixed = cache(self._fixed)
        self.local = cache(self._local)
        self.occurrence = cache(self._occurrence)
        self.register = cache(self._register)

    def _hadamard(self, copies: int) -> Table:
        """The sign from exchanging x and z, for the inputs x and z of each copy in turn."""
        signs = [(-1) ** (k & k >> 1 & 5).bit_count() for k in range(4**copies)]
        return Table(np.array(signs, np.int64)[None, :, None] % self.lanes.p, 2 * copies)

    def _fixed(self, qubits: int, multiple: Fraction, unit: str, signs: tuple[int, ...]) -> Table:
        """A fixed phase in one copy or both; the sign is -1 in the second."""
        bits = self._bits(qubits, len(signs))
        every = (1 << qubits) - 1
        weight = sum(s * _weight(*pair, [(every, 1)]) for s, pair in zip(signs, bits, strict=True))
        return self._pauli(
            [_each(lambda m: self.lanes.phase(multiple * m, unit), np.array(weight))]
        )

    def _local(self, parameter: Parameter, moment: Moment) -> Table:
        """The gadget that joins all legs of a parameter whose qubits are 0, 1, …."""
        (ket, bra), (other_ket, other_bra) = self._bits(len(parameter.qubits), 2)
        terms = [(sum(1 << q for q in qubits), k) for qubits, k in parameter.occurrences]
        if not parameter.single or moment == 1:
            first, second = _weight(ket, bra, terms), -_weight(other_ket, other_bra, terms)
            moments: set[Moment] = {0, moment}
            return self._pauli(
                [self._mean(parameter.unit, first, second, m) for m in sorted(moments)]
            )
        every = terms[0][0]
        legs = sum((leg == every) << k for k, leg in enumerate((ket, bra, other_bra, other_ket)))

        def variant(rule: str, scale: Fraction | int) -> Array:
            def entry(bits: int) -> Array:
                value = _gadget(rule).get(tuple(bits >> k & 1 for k in range(4)), 0)
                return self.lanes.rational(scale * value)

            return _each(entry, np.array(legs))

        square = [variant("gradient-square", parameter.unit**2)] if moment else []
        return self._pauli([variant("integrate-two", 1), *square])

    def _occurrence(self, qubits: int, multiple: int, register: int) -> Table:
        """One phase of a shared parameter. Its last inputs are the weight, in the Fourier basis."""
        ((ket, bra),) = self._bits(qubits, 1, register)
        weight = _weight(ket, bra, [((1 << qubits) - 1, multiple)])
        exponents = weight[:, None, :] * np.arange(1 << register)[None, :, None]
        values = self.lanes.root(1 << register, exponents.reshape(len(weight), -1, 1))
        return self._pauli([values])

    def _register(self, parameter: Parameter, moment: Moment) -> Table:
        """What is left of a shared parameter's gadget: its outputs go to `occurrence`.

        With both copies differentiated, each has outputs of its own.
        """
        size, top = 1 << parameter.register, parameter.frequency
        self._afford(parameter.register * (2 if moment == 2 else 1))
        if moment == 2:
            first, second = np.indices((2 * top + 1,) * 2) - top
        else:
            reach = top if moment or parameter.periodic else 2 * top
            first, second = np.arange(-reach, reach + 1), np.zeros(1, np.int64)
        values = self._mean(parameter.unit, first, second, moment)
        p, scale = self.lanes.p, self.lanes.rational(Fraction(1, size))
        powers = self.lanes.root(size, np.arange(size)[:, None]) * scale % p
        for _ in range(values.ndim - 1):
            total = np.zeros((*values.shape[1:-1], size, len(p)), np.int64)
            for m, row in enumerate(values, -(len(values) // 2)):
                if row.any():
                    total = (total + row[..., None, :] * powers[np.arange(size) * -m % size]) % p
            values = total
        return Table(np.stack([values.reshape(-1, len(p))] * (2 if moment else 1)), 0)

    def _mean(self, unit: Fraction, first: Array, second: Array, moment: Moment) -> Array:
        """A gadget's entry where the two copies' legs have these weights, counted with signs."""
        lanes, p = self.lanes, self.lanes.p
        imag = lanes.phase(Fraction(1, 2))

        def mean(m: int) -> Array:
            if (m * unit).denominator == 1:
                return lanes.rational(int(m == 0))
            sine = (lanes.phase(-m * unit) - lanes.phase(m * unit)) * imag % p
            return sine * lanes.rational(1 / (2 * m * unit)) % p * lanes.inverse_pi % p

        values = _each(mean, first + second)
        for weight in (first, second)[:moment]:
            values = values * (weight[..., None] * (imag * lanes.rational(unit) % p) % p) % p
        return values

    def _afford(self, bits: int) -> None:
        if (needed := 96 * self.lanes.count << bits) > limits.VARIANCE_BYTES:
            raise too_large(needed, "one gate or shared parameter")

    def _bits(self, qubits: int, copies: int, more: int = 0) -> list[tuple[Array, Array]]:
        """Each copy's ket and bra bits, by the kets' bits and the X parts."""
        self._afford(2 * qubits * copies + more)
        ket, x = np.indices((1 << qubits * copies,) * 2)
        every = (1 << qubits) - 1
        return [(ket >> k * qubits & every, (ket ^ x) >> k * qubits & every) for k in range(copies)]

    def _pauli(self, variants: Sequence[Array]) -> Table:
        """The Walsh transform of entries that are indexed by the kets' bits, inputs and lane."""
        values, p = np.stack(variants), self.lanes.p
        count, kets, inputs, _ = values.shape
        for place in range(kets.bit_length() - 1):
            low, high = np.moveaxis(values.reshape(-1, 2, inputs << place, len(p)), 1, 0)
            values = np.stack([low + high, low - high], 1) % p
        values = values * self.lanes.rational(Fraction(1, kets)) % p
        return Table(values.reshape(count, -1, len(p)), inputs.bit_length() - 1)


def _weight(ket: Array, bra: Array, terms: Sequence[tuple[int, int]]) -> Array:
    """The multiple of the angle, where each term is a mask of qubits and its own multiple."""
    parts = [k * (1 * (ket & mask == mask) - (bra & mask == mask)) for mask, k in terms]
    return np.array(sum(parts))


def _each(value: Callable[[int], Array], numbers: Array) -> Array:
    distinct, places = np.unique(numbers, return_inverse=True)
    return np.stack([value(number) for number in distinct.tolist()])[places.reshape(numbers.shape)]


def too_large(size: int, what: str) -> Undecided:
    shown = f"{size / 2**30:,.1f} GiB" if size < 2**60 else f"2^{size.bit_length() - 1} bytes"
    return Undecided(
        f"the contraction is too large: {what} needs an estimated {shown} of memory, "
        f"and the limit is {limits.VARIANCE_BYTES / 2**30:g} GiB"
    )
