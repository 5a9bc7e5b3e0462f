"""A proof as a paper prints it: for each case, a run of diagrams with signs between them."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Literal

from verifier.diagram.printer import show_expr
from verifier.diagram.rules import Argument, Family, Proof, Rule
from verifier.diagram.terms import Diagram, Items
from verifier.errors import InputError, Undecided
from verifier.formats.foreign.derivation import Derivation
from verifier.gate.derivations import step_numbers
from verifier.kernel.bundles import plug
from verifier.kernel.certificate import Rejected
from verifier.logic.context import Context
from verifier.replay.record import ENDS_SHORT, Replay, Trace
from verifier.report.pictures.cases import in_case, parse_case
from verifier.report.pictures.figures import Figure, figures
from verifier.results import Result

# "false" is a step between unequal diagrams, and "refused" one that stopped the proof otherwise.
State = Literal["passed", "false", "refused", "unchecked"]


@dataclass(frozen=True)
class Link:
    trace: Trace
    state: State


@dataclass
class Chain:
    """Steps of one case, each of which starts where the one before ends."""

    rule: Rule  # whose boundary, families and `up_to` the diagrams have
    families: tuple[Family, ...] = ()  # any more that the proof brings in
    links: list[Link] = field(default_factory=list)

    @property
    def case(self) -> str:
        return self.links[0].trace.case

    def figures(self) -> list[Figure]:
        sides = [self.links[0].trace.before, *(link.trace.after for link in self.links)]
        frame = replace(self.rule.left, families=self.rule.families + self.families)
        conditions = parse_case(self.case) if self.case else None
        return figures(in_case(replace(frame, items=side), conditions or ()) for side in sides)


def _state(number: int, result: Result, otherwise: State) -> State:
    if number != result.step:
        return otherwise
    # If a proof ends short of its goal, it is not this step's own diagrams that differ.
    own = ENDS_SHORT not in result.message
    return "false" if result.reason == "false" and own else "refused"


def accepted_chains(
    proof: Proof, rule: Rule, replay: Replay, fault: int | None = None
) -> list[Chain]:
    """`fault` is a step that rests on something bad. Its diagrams are not known to differ."""
    traces = _as_written(replay.traces, _written_steps(proof, rule))
    links = [Link(trace, "refused" if trace.number == fault else "passed") for trace in traces]
    return _chained(links, rule, replay)


def proof_chains(proof: Proof, rule: Rule, replay: Replay, result: Result) -> list[Chain]:
    """The steps that the kernel passed, then those that it did not."""
    if replay.outcome == "accepted":
        return accepted_chains(proof, rule, replay, result.step)
    written = _written_steps(proof, rule)
    passed = [Link(trace, "passed") for trace in _as_written(replay.traces, written)]
    rest = list(_unpassed(written, replay, result))
    if passed and rest and replace(passed[-1].trace, moves=()) == rest[0].trace:
        passed.pop()  # the step itself passed, but the proof stops at it
    return _chained([*passed, *rest], rule, replay)


def _is_written(trace: Trace) -> bool:
    """A case with no steps is closed by one that cites nothing, and borrows another's number."""
    return bool(trace.by) or trace.line is not None


def _as_written(traces: tuple[Trace, ...], written: list[Trace]) -> Iterator[Trace]:
    """With the author's diagrams. In the kernel's, each node has an `each` to itself."""
    for trace in traces:
        step = written[trace.number - 1] if _is_written(trace) else trace
        yield replace(trace, before=step.before, after=step.after)


def _chained(links: list[Link], rule: Rule, replay: Replay) -> list[Chain]:
    families = tuple(used for used, _ in replay.uses if isinstance(used, Family))
    chains: list[Chain] = []
    for link in links:
        last = chains[-1].links[-1].trace if chains else None
        if not last or (last.case, last.number + 1) != (link.trace.case, link.trace.number):
            chains.append(Chain(rule, families))
        chains[-1].links.append(link)
    return chains


def _unpassed(written: list[Trace], replay: Replay, result: Result) -> Iterator[Link]:
    passed = {trace.number for trace in replay.traces if _is_written(trace)}
    last = next(filter(_is_written, reversed(replay.traces)), None)
    for trace in written:
        if trace.number == result.step or trace.number not in passed:
            # A written step knows its `cases`, but not the values of the bits that were split.
            if (
                last
                and last.number + 1 == result.step
                and written[last.number - 1].case == trace.case
            ):
                trace = replace(trace, case=last.case)
            yield Link(trace, _state(trace.number, result, "unchecked"))


def _written_steps(proof: Proof, rule: Rule) -> list[Trace]:
    ctx = Context(rule.params).assume(*rule.where)
    found = _written(proof.argument, ctx, rule.left.items, rule.right.items, "")
    return [replace(trace, number=number) for number, trace in enumerate(found, 1)]


def _written(
    argument: Argument, ctx: Context, items: Items, goal: Items, case: str
) -> Iterator[Trace]:
    for wire, bit in argument.basis:
        with suppress(InputError, Undecided, Rejected):  # the proof's result says what is wrong
            ctx, states = plug(ctx, wire, bit)
            items, goal = items + states, goal + states
    for k, step in enumerate(argument.steps, 1):
        last = k == len(argument.steps) and not argument.cases
        after = (goal if last else items) if step.to is None else step.to
        yield Trace(0, case, step.by, items, after, (), step.line)
        items = after
    for branch in argument.cases:
        within = ", ".join(filter(None, (case, show_expr(branch.when))))
        yield from _written(branch.argument, ctx, items, goal, within)


def derivation_chains(
    derivation: Derivation, result: Result, findings: Mapping[Rule | Family, Result]
) -> list[Chain]:
    """Another tool's steps, each as the semantics found it."""
    chains: list[Chain] = []
    ended: Diagram | None = None
    states: dict[str, State] = {"sound": "passed", "unsound": "false"}
    for number, step in zip(step_numbers(derivation), derivation.steps, strict=True):
        state = states.get(findings[step].verdict, "unchecked")
        if state != "false" and (number, result.reason) == (result.step, "unsound-rule"):
            state = "refused"
        if step.left != ended or step.up_to != chains[-1].rule.up_to:
            chains.append(Chain(step))
        trace = Trace(number, "", (step.name,), step.left.items, step.right.items, (), step.line)
        chains[-1].links.append(Link(trace, state))
        ended = step.right
    return chains
