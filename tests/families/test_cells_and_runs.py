"""The two partitions on which the induction rests: of the sizes, and of each range."""

from collections import Counter
from itertools import product
from random import Random

import pytest
from family_text import family

from verifier.diagram.expansion import integer
from verifier.diagram.labels import Num, Var, truth
from verifier.diagram.parser import parse_condition, parse_label
from verifier.diagram.substitution import substitute
from verifier.diagram.terms import Param
from verifier.semantics.families.cells import Cell, Split
from verifier.semantics.families.runs import Cutter
from verifier.semantics.families.settling import settled

SIZES = [Param("n", "size"), Param("m", "size")]
LARGEST = 7


def answers(question, params=SIZES):
    """Each cell in which the question has an answer, with the answer."""
    cells = Cell.all(params)
    while cells:
        try:
            yield (cell := cells.pop()), question(cell)
        except Split as split:
            cells += split.cells


def points(cell):
    """The counts at which no size is beyond LARGEST, with the sizes."""
    spans = (range(low, (LARGEST if top is None else top) + 1) for low, top in cell.counts.values())
    for values in product(*spans):
        counts = dict(zip(cell.counts, values, strict=True))
        sizes = {size.name: Num(value) for size, value in cell.at(counts).items()}
        if all(abs(size.value) <= LARGEST for size in sizes.values()):
            yield {name: Num(value) for name, value in counts.items()}, sizes


def random_form(rng):
    return f"{rng.randint(-3, 3)}*n + {rng.randint(-3, 3)}*m + {rng.randint(-6, 6)}"


@pytest.mark.parametrize("seed", range(30))
def test_cells_hold_all_sizes_once_and_settle_a_condition_rightly(seed):
    rng = Random(seed)
    sign = rng.choice(["==", "!=", "<", "<=", ">", ">="])
    text = f"{random_form(rng)} {sign} 0 or mod({random_form(rng)}, {rng.randint(1, 3)}) == 1"
    condition, seen = parse_condition(text), Counter()
    kind = rng.choice(["size", "integer"])
    params = [SIZES[0], Param("m", kind)]
    for cell, holds in answers(lambda c: settled(c, substitute(condition, c.sizes)), params):
        for _, sizes in points(cell):
            assert truth(holds) is truth(substitute(condition, sizes))
            seen[sizes["n"], sizes["m"]] += 1
    assert set(seen.values()) == {1}
    assert len(seen) == (LARGEST + 1) * (LARGEST + 1 + LARGEST * (kind == "integer"))


@pytest.mark.parametrize("seed", range(30))
def test_pieces_hold_each_index_of_a_range_once(seed):
    rng, rule = Random(seed), family("Z(x[1..n+m]) = Z(x[1..n+m])")
    ends = [parse_label(random_form(rng)) for _ in range(2)]

    def pieces(cell):
        low, high = (substitute(end, cell.sizes) for end in ends)
        slopes, _ = cell.form(substitute(parse_label("b - a"), {"a": low, "b": high}))
        plan = [(Var(k), rng.choice([1, -1])) for k, slope in slopes.items() for _ in range(slope)]
        return list(Cutter(rule, cell, seed % 2 == 0, False).pieces(low, high, (), plan))

    for cell, found in answers(pieces):
        for counts, sizes in points(cell):
            indices = [
                integer(substitute(index, {**counts, **{run.counter.name: Num(t) for run in runs}}))
                for runs, index in found
                for t in range(integer(substitute(runs[0].stop, counts)) if runs else 1)
            ]
            low, high = (integer(substitute(end, sizes)) for end in ends)
            assert sorted(indices) == list(range(low, high + 1))
