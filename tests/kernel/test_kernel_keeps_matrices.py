"""Each rewrite that the kernel accepts keeps the matrix: the search's own, and corrupted ones."""

import os
import sys
from collections import Counter
from dataclasses import fields, is_dataclass, replace
from functools import cache
from itertools import product
from pathlib import Path
from random import Random

import by_hand
import numpy as np
import oracle
import pytest

from verifier.diagram.expansion import expand
from verifier.diagram.labels import Expr, Num, add
from verifier.diagram.terms import Node, Range, Sum, Wire, nodes
from verifier.errors import InputError, Undecided
from verifier.formats.library import SCOPE
from verifier.kernel.bundles import plug
from verifier.kernel.certificate import (
    Cut,
    Link,
    Regroup,
    Rejected,
    Rename,
    Rewrite,
    Straighten,
    Vanish,
)
from verifier.kernel.checker import Theorem, follow, theory_of
from verifier.kernel.form import flat, take
from verifier.kernel.labelling import check_labels
from verifier.kernel.laws import Theory, sides
from verifier.logic.context import Context
from verifier.logic.wiring import check_wiring
from verifier.replay import replay_proof

sys.path.insert(0, str(Path(__file__).parents[1] / "replay"))
import random_steps  # noqa: E402
from replaying import one_step  # noqa: E402

ROUNDS = 20 if os.environ.get("HYPOTHESIS_PROFILE") == "fuzz" else 1
SYMBOLIC = """
W-on-zero W-on-one copy-green bialgebra-green box-in-basis diff-box diff-boxes diff-circuit
gradient-mean phases-on-bits"""
WIDEST = 9  # wires on one node or on the boundary, beyond which the oracle is too slow


def rewrites_of(certificate):
    """Each rewrite, with its theory, its context and the diagram that it is made in."""
    rule, theory = certificate.rule, theory_of(certificate)

    def walk(ctx, items, derivation):
        for wire, name in derivation.basis:
            ctx, states = plug(ctx, wire, name)
            items += states
        items = flat(ctx, items)
        for link in derivation.links:
            for rewrite in link.rewrites:
                yield theory, ctx, items, rewrite
                items = accepted(theory, ctx, items, rewrite)
        for when, case in derivation.cases:
            yield from walk(ctx.assume(when), items, case)

    return list(walk(Context(rule.params, rule.where), rule.left.items, certificate.derivation))


def accepted(theory, ctx, items, rewrite):
    removed, added = sides(theory, ctx, rewrite)
    claim = take(ctx, items, removed) + added
    return follow(theory, ctx, items, Link(1, (rewrite,), claim), Theorem())


def some_values(random, ctx):
    """Values that meet the facts, with small sizes; None if none were hit."""

    def value(kind):
        x, y = random.uniform(-2, 2), random.uniform(-2, 2)
        if kind.endswith("function"):
            return lambda t: x * np.sin(t) + y * t * (1j if kind == "function" else 1)
        whole = {"bit": (0, 1), "size": (0, 1, 2, 3), "integer": (-2, -1, 0, 1, 2, 3)}
        return random.choice(whole.get(kind) or (0, x, x if kind == "real" else complex(x, y)))

    for _ in range(200):
        values = {param.name: value(param.type) for param in ctx.params if not param.shape}
        for param in (param for param in ctx.params if param.shape):
            for index in product(range(-1, 9), repeat=len(param.shape)):
                values[f"{param.name}[{', '.join(map(str, index))}]"] = value(param.type)
        if all(oracle.number(fact, values) for fact in ctx.facts):
            return values
    return None


def open_wires(items):
    ends = Counter()
    for item in items:
        inner = item.terms[0] if isinstance(item, Sum) else getattr(item, "body", None)
        ends.update(item.wires if inner is None else open_wires(inner))
    assert max(ends.values(), default=0) <= 2
    return [wire for wire in ends if ends[wire] == 1]


def compared(random, theory, ctx, before, after):
    """Asserts that the matrices agree at some values, and says whether any could be tried."""
    if (values := some_values(random, ctx)) is None:
        return False
    whole = (p.name for p in ctx.params if p.type in ("bit", "size", "integer") and not p.shape)
    sizes = {name: Num(values[name]) for name in whole}
    left, right = (expand(side, sizes, theory.families) for side in (before, after))
    wires = open_wires(left)
    assert set(wires) == set(open_wires(right)), (before, after, sizes)
    if max(len(wires), *(len(node.wires) for node in nodes(left + right)), 0) > WIDEST:
        return False
    matrices = (oracle.evaluate(side, wires, values) for side in (left, right))
    assert np.allclose(*matrices, atol=1e-6), (before, after, values)
    return True


def outcome(random, theory, ctx, rewrite):
    """It is tried on its own left side, so that it is not refused just for not matching."""
    try:
        before, _ = sides(theory, ctx, rewrite)
        check_labels(ctx, before, theory.families)
        check_wiring(ctx, before, theory.families)
        after = accepted(theory, ctx, before, rewrite)
    except (Rejected, InputError, Undecided):
        return "refused"
    tried = [compared(random, theory, ctx, before, after) for _ in range(2)]
    return "kept" if any(tried) else "too wide"


def places(value, path=()):
    yield path, value
    if isinstance(value, tuple):
        for k, part in enumerate(value):
            yield from places(part, (*path, k))
    elif is_dataclass(value):
        for name in (field.name for field in fields(value) if field.init):
            yield from places(getattr(value, name), (*path, name))


def put(value, path, new):
    if not path:
        return new
    key, *rest = path
    if isinstance(key, int):
        return (*value[:key], put(value[key], rest, new), *value[key + 1 :])
    return replace(value, **{key: put(getattr(value, key), rest, new)})


def corrupted(random, rewrite):
    """One part is changed wherever it stands, or in one place only. It stays well sorted."""
    every = list(places(rewrite))
    wires = [part for _, part in every if isinstance(part, Wire)]
    numbers = [part for path, part in every if path[-1:] in (("low",), ("high",), ("count",))]
    while True:
        path, old = random.choice(every)
        if isinstance(old, bool):
            new = not old
        elif isinstance(old, Wire):
            new = random.choice(
                [random.choice(wires), replace(old, name=random.choice(wires).name)]
            )
        elif isinstance(old, Range):
            new = random.choice([old.low, old.high, Range(old.high, old.low)])
        elif isinstance(old, Node) and old.kind in ("Z", "X", "Pink"):
            new = replace(old, kind=random.choice(["Z", "X", "Pink"]))
        elif isinstance(old, Expr) and path[-1] != "function":
            new = random.choice([add(old, 1), add(old, -1), Num(0), *numbers[:3]])
        elif isinstance(old, tuple) and old and path[-1] in SHUFFLED:
            new = tuple(random.sample(old, len(old) - random.randint(0, 1)))
        else:
            continue
        if new != old:
            break
    if isinstance(old, Wire) and random.random() < 0.5:
        for other in (other for other, part in every if part == old):
            rewrite = put(rewrite, other, new)
    return put(rewrite, path, new)


SHUFFLED = ("wires", "items", "body", "terms", "cuts", "order", "under", "constant", "common")


@cache
def concrete(seed):
    left, right, cited = random_steps.random_step(Random(seed), 2)
    replay = one_step(left, right, cited, random_steps.PARAMS, where=random_steps.WHERE)
    assert replay.outcome == "accepted", replay.message
    return rewrites_of(replay.certificate)


@cache
def symbolic(name):
    proof = next(proof for proof in SCOPE.proofs if proof.proves == name)
    return rewrites_of(replay_proof(proof, SCOPE).certificate)


def source(key):
    return concrete(key) if isinstance(key, int) else symbolic(key)


SOURCES = [*range(6), *SYMBOLIC.split()]


@pytest.mark.parametrize("key", SOURCES)
def test_the_search_s_rewrites_keep_the_matrix(key):
    random, found = Random(key), source(key)
    tried = 0
    for theory, ctx, items, rewrite in random.sample(found, min(len(found), 25 * ROUNDS)):
        tried += compared(random, theory, ctx, items, accepted(theory, ctx, items, rewrite))
    assert tried


@pytest.mark.parametrize("key", SOURCES)
def test_a_corrupted_rewrite_is_refused_or_keeps_the_matrix(key):
    random, outcomes = Random(key), Counter()
    for _ in range(40 * ROUNDS):
        theory, ctx, _, rewrite = random.choice(source(key))
        outcomes[outcome(random, theory, ctx, corrupted(random, rewrite))] += 1
    assert outcomes["refused"] and outcomes["kept"]


def awkward(random):
    """A law on bundles that may be empty, reversed or overlapping, true or not."""
    ends = random.sample(["0", "1", "1", "2", "b", "1-b", "n", "n+1", "k"], 3)

    def index():
        low, high = random.choices(ends, k=2)
        return random.choice([low, f"{low}..{high}", f"{low}..{high}"])

    def part(names):
        shapes = ("{}({})", "{}({}, x)", "{{ {0}({1}) + Z({1}) }}", "mean[t]{{ {}({}) }}")
        kind, name = random.choice(["Z", "X", "W", "Z[1]"]), random.choice(names)
        if random.random() < 0.2:
            return f"each j in {ends[0]}..{ends[1]} {{ {kind}({name}[j]) }}"
        return random.choice(shapes).format(kind, f"{name}[{shared}]")

    shared = index()
    first, second = by_hand.items(part("p")), by_hand.items(part("ppq"))
    source = by_hand.wire(f"p[{random.choice([shared, index()])}]")
    target = by_hand.wire(random.choice(["q", f"q[{shared}]", f"q[{index()}]", f"p[{index()}]"]))
    cut = Cut((0,), random.choice([None, (0, 0)]), by_hand.label(random.choice(ends)))
    renaming = Rename(first + second, ((source, target),))
    others = Straighten(first, source, target), Regroup(first, (cut,)), Vanish(first, second)
    return Rewrite(random.choice([renaming, renaming, *others]), random.random() < 0.5)


@pytest.mark.parametrize("seed", range(2))
def test_a_law_on_awkward_ranges_is_refused_or_keeps_the_matrix(seed):
    random, theory = Random(seed), Theory({}, (), None, None)
    ctx = Context(by_hand.declared("b: bit; n: size; k: integer"))
    outcomes = Counter(outcome(random, theory, ctx, awkward(random)) for _ in range(150 * ROUNDS))
    assert outcomes["refused"] and outcomes["kept"]
