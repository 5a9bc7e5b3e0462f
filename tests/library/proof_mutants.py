"""Spoils the library's proofs, one step at a time, and looks for a false step that is accepted.

Run this file to try every mutant. The tests try a sample. The semantics is kept out of the replay,
so that only the search and the kernel stand in a false step's way, and then judges what passed.
"""

from collections import Counter
from dataclasses import replace
from random import Random
from unittest.mock import patch

from verifier import limits
from verifier.diagram.labels import PI, add, mul
from verifier.diagram.rules import Rule
from verifier.diagram.terms import Diagram, Node, bodies, with_bodies
from verifier.formats.library import SCOPE
from verifier.replay import replay_proof, stepping
from verifier.replay.citing import steps_of
from verifier.results import Decision
from verifier.semantics.decide import decide

OTHER_RULES = ["B1", "B2", "B3", "Bas0", "Bas1", "Suc", "Inv", "Pcy", "Ept", "Zero", "Aso"]


def _phase(node):
    if node.kind in ("Z", "X", "Pink"):
        return [replace(node, args=(add(node.label, PI),))]
    return [replace(node, args=(mul(-1, node.label),))] if node.kind == "ZBox" else None


def _turned(node):
    if node.kind in ("T", "Tinv", "W") and len(node.wires) > 1:
        return [replace(node, wires=(node.wires[1], node.wires[0], *node.wires[2:]))]
    return None


CHANGES = {
    "change a phase": _phase,
    "turn a triangle or W": _turned,
    "drop a scalar": lambda node: [] if node.kind == "Scalar" else None,
}


def _changed(items, change):
    for k, item in enumerate(items):
        if isinstance(item, Node) and (new := change(item)) is not None:
            yield (*items[:k], *new, *items[k + 1 :])
        for j, body in enumerate(parts := bodies(item)):
            for other in _changed(body, change):
                new = with_bodies(item, (*parts[:j], other, *parts[j + 1 :]))
                yield (*items[:k], new, *items[k + 1 :])


def _with_step(argument, old, new):
    steps = tuple(new if step is old else step for step in argument.steps)
    cases = (replace(c, argument=_with_step(c.argument, old, new)) for c in argument.cases)
    return replace(argument, steps=steps, cases=tuple(cases))


def mutants(proof, random):
    """One of each kind for each step."""
    for step in steps_of(proof.argument):
        other = random.choice([name for name in OTHER_RULES if name not in step.by])
        spoilt = {"cite another rule": replace(step, by=(other,), hints=())}
        to = step.to or SCOPE.find(proof.proves).right.items
        for kind, change in CHANGES.items():
            if (step.to or not proof.argument.basis) and (options := list(_changed(to, change))):
                spoilt[kind] = replace(step, to=random.choice(options))
        for kind, new in spoilt.items():
            yield kind, replace(proof, argument=_with_step(proof.argument, step, new)), new


def fate(proof, step):
    """What became of the spoilt step: refused, or accepted and then what the semantics says."""
    passed = []
    real = stepping.Stepper.rewrites

    def rewrites(self, means, written, start, goal):
        route = real(replace(self, careful=True), means, written, start, goal)
        if written is step:
            left = Diagram(start, (), self.boundary, self.ctx.params, means.theory.families)
            passed.append(Rule.of("step", left, goal, where=self.ctx.facts))
        return route

    with (
        patch.multiple(
            stepping.Stepper,
            rewrites=rewrites,
            _advice=lambda *_: "",
            _decide=lambda *_: Decision("unknown", ""),
        ),
        patch.object(limits, "SEARCH_EFFORT", 0),
    ):
        replay = replay_proof(proof, SCOPE, False)
    verdicts = {decide(rule).verdict for rule in passed}
    if "unsound" in verdicts:
        return "FALSE STEP ACCEPTED"
    if replay.outcome != "accepted":
        return "refused"
    return "accepted, and true" if verdicts <= {"sound"} else "accepted, and not refuted"


if __name__ == "__main__":
    tally = Counter()
    for proof in SCOPE.proofs:
        for kind, mutant, step in mutants(proof, Random(proof.proves)):
            tally[kind, result := fate(mutant, step)] += 1
            if result != "refused":
                print(f"{proof.proves}, line {step.line}, {kind}: {result}", flush=True)
    for (kind, result), count in sorted(tally.items()):
        print(f"{count:5} {kind}: {result}")
    raise SystemExit(any("FALSE" in result for _, result in tally))
