"""Follows a written proof, building its certificate, and has the kernel check that."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial

from verifier.diagram.labels import FALSE, Expr, any_of, compare
from verifier.diagram.printer import show_expr
from verifier.diagram.rules import Argument, Proof, Rule, Scope, Step
from verifier.diagram.terms import Items, Wire, mentions
from verifier.errors import InputError, Undecided
from verifier.formats.spelling import suggestion
from verifier.kernel.bundles import plug
from verifier.kernel.certificate import Derivation, Link, Rejected
from verifier.kernel.checker import Theorem, check, follow
from verifier.kernel.form import flat, require, require_type, same
from verifier.kernel.labelling import check_labels
from verifier.logic.context import Context
from verifier.logic.prover import entails
from verifier.logic.wiring import boundary, check_boundary, check_wiring
from verifier.replay.citing import Table, steps_of
from verifier.replay.record import ENDS_SHORT, Replay, Trace, principles
from verifier.replay.stepping import Refuted, Stepper
from verifier.replay.tracing import moves_of
from verifier.search.options import Means


@dataclass(frozen=True)
class Position:
    """Where a proof stands."""

    ctx: Context
    items: Items
    goal: Items
    boundary: tuple[Wire, ...]
    case: tuple[Expr, ...] = ()
    exact: bool = False  # on basis states, even if the rule is only up to a scalar

    def assuming(self, condition: Expr) -> "Position":
        return replace(self, ctx=self.ctx.assume(condition), case=(*self.case, condition))


@dataclass
class Driver:
    table: Table
    careful: bool
    tracing: bool
    traces: list[Trace] = field(default_factory=list)
    unchecked: list[Callable[[], object]] = field(default_factory=list)
    number: int = 1  # of the step in hand
    case: tuple[Expr, ...] = ()

    def __post_init__(self) -> None:
        steps = steps_of(self.table.proof.argument)
        self.numbers = {id(step): number for number, step in enumerate(steps, 1)}

    def derive(self, at: Position, argument: Argument) -> Derivation:
        self.case = at.case
        if first := next(steps_of(argument), None):
            self.number = self.numbers[id(first)]
        if at.case and entails(at.ctx, FALSE):
            return Derivation()
        for wire, name in argument.basis:
            ctx, states = plug(at.ctx, wire, name)
            at = replace(at, ctx=ctx, items=at.items + states, goal=at.goal + states, exact=True)
        if argument.basis:
            at = replace(at, boundary=boundary(at.ctx, at.items, ()))
        if argument.split:
            bit, rest = argument.split[0], replace(argument, basis=(), split=argument.split[1:])
            require_type(at.ctx, bit, "bit", "a split")
            halves = [compare(bit, "==", value) for value in (0, 1)]
            cases = tuple((half, self.derive(at.assuming(half), rest)) for half in halves)
            return Derivation(argument.basis, (), cases)
        at = replace(at, items=flat(at.ctx, at.items), goal=flat(at.ctx, at.goal))
        links = []
        for step in argument.steps:
            self.number = self.numbers[id(step)]
            links.append(self._link(at, step, step is argument.steps[-1] and not argument.cases))
            at = replace(at, items=links[-1].claim)
        if argument.cases:
            whens = [case.when for case in argument.cases]
            self.number = min(self.number + bool(links), max(len(self.numbers), 1))
            require(at.ctx, any_of(*whens), "covering every case")
            cases = tuple(
                (c.when, self.derive(at.assuming(c.when), c.argument)) for c in argument.cases
            )
            return Derivation(argument.basis, tuple(links), cases)
        if not same(at.ctx, at.items, at.goal):
            try:
                links.append(self._link(at, Step(()), True, traced=not links))
            except Rejected as error:
                error.cause = f"{ENDS_SHORT}: {error.cause}"
                raise
        return Derivation(argument.basis, tuple(links))

    def _link(self, at: Position, step: Step, is_last: bool, traced: bool = True) -> Link:
        means = self.table.means(step, self.number)
        if at.exact:
            means = replace(means, theory=replace(means.theory, up_to=None))
        stepper = Stepper(self.table, at.ctx, at.boundary, self.careful)
        if step.to is None and not is_last:
            raise InputError(stepper.possibilities(means, step, at.items), line=step.line)
        claim = at.goal if step.to is None else _written(at, step, step.to, means)
        check_labels(at.ctx, claim, means.theory.families)
        rewrites = tuple(stepper.rewrites(means, step, at.items, claim))
        if traced:
            moves = moves_of(means.theory, at.ctx, rewrites) if self.tracing else ()
            case = ", ".join(map(show_expr, at.case))
            self.traces.append(Trace(self.number, case, step.by, at.items, claim, moves, step.line))
        link = Link(self.number, rewrites, claim)
        self.unchecked.append(partial(follow, means.theory, at.ctx, at.items, link, Theorem()))
        return link

    def passed(self) -> bool:
        """Whether the kernel accepts the steps so far, so that a later one is the first to fail."""
        try:
            for attempt in self.unchecked:
                attempt()
        except (Rejected, InputError):
            return False
        return True


def _written(at: Position, step: Step, to: Items, means: Means) -> Items:
    try:
        if stray := mentions(to) - {param.name for param in at.ctx.params}:
            hint = suggestion(min(stray), (param.name for param in at.ctx.params))
            raise InputError(f"{min(stray)} is not a parameter of the rule{hint}")
        check_wiring(at.ctx, to, means.theory.families)
        check_boundary(at.ctx, to, at.boundary)
    except InputError as error:
        raise InputError(f"to: {error.cause}", line=step.line) from None
    return flat(at.ctx, to)


def replay(proof: Proof, scope: Scope, traces: bool) -> Replay:
    rule = scope.find(proof.proves)
    if not isinstance(rule, Rule):
        names = [*scope.rules, *(scope.library.rules if scope.library else ())]
        cause = f"no rule is called {proof.proves}{suggestion(proof.proves, names)}"
        return Replay("error", f"{proof.proves} is a definition" if rule else cause)
    try:
        return _attempt(proof, rule, scope, traces, careful=False)
    except InputError as error:
        return Replay("error", error.cause, rule, line=error.line)
    except Undecided as reason:
        return Replay("unknown", str(reason), rule)


def _attempt(proof: Proof, rule: Rule, scope: Scope, traces: bool, careful: bool) -> Replay:
    """The first route that is found is nearly always right, so each is checked only at the end."""
    ctx = Context(rule.params, rule.where)
    if rule.where and entails(ctx, FALSE):
        raise InputError("no values meet the conditions of the rule that it proves")
    table = Table(proof, rule, scope)
    driver = Driver(table, careful, traces)
    try:
        start = Position(ctx, rule.left.items, rule.right.items, rule.boundary)
        derivation = driver.derive(start, proof.argument)
    except Rejected as error:
        if careful or driver.passed():
            return _failure(driver, error)
        return _attempt(proof, rule, scope, traces, careful=True)
    try:
        theorem = check(table.certificate(derivation))
    except Rejected as error:
        driver.case = ()
        return _failure(driver, error) if careful else _attempt(proof, rule, scope, traces, True)
    steps = {**theorem.cites, **table.first_use}
    certificate = table.certificate(derivation, set(steps))
    uses = tuple((table.entries[key], step) for key, step in steps.items())
    count = len(driver.numbers)
    message = f"{count} step{'s' * (count != 1)}, checked by the kernel"
    return Replay(
        "accepted",
        message,
        rule,
        tuple(driver.traces),
        uses,
        principles(theorem.laws),
        certificate=certificate,
    )


def _failure(driver: Driver, error: Rejected) -> Replay:
    step = error.step or driver.number
    case = f"where {', '.join(map(show_expr, driver.case))}: " * bool(driver.case)
    return Replay(
        "failed",
        case + error.cause,
        driver.table.rule,
        tuple(driver.traces),
        step=step,
        reason=error.reason,
        counterexample=error.counterexample if isinstance(error, Refuted) else None,
    )
