"""That a rule means something: its names are declared, and its sides have one boundary."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import lru_cache

from verifier.diagram.labels import (
    ONE,
    Apply,
    Expr,
    Num,
    Op,
    Over,
    Var,
    children,
    compare,
    free_names,
    is_condition,
    subterms,
)
from verifier.diagram.printer import show_expr
from verifier.diagram.rules import Family, Rule
from verifier.diagram.substitution import fresh, substitute
from verifier.diagram.terms import (
    DEFAULT_LABELS,
    GENERATORS,
    LABELLED,
    Block,
    Each,
    Items,
    Node,
    Param,
    Wire,
    index_parts,
)
from verifier.errors import InputError
from verifier.logic.context import Context
from verifier.logic.counting import demand
from verifier.logic.definedness import definedness, is_integer
from verifier.logic.ends import Run, between, opened
from verifier.logic.prover import defined, has_type
from verifier.logic.wiring import boundary, check_boundary, check_wiring, in_copy

WHOLE = ("size", "integer", "bit")


class IllFormed(InputError):
    """`field` is the key of the rule in which the fault lies."""

    field: str | None = None


@contextmanager
def _blaming(field: str, rule: Rule, prefix: str = "") -> Iterator[None]:
    try:
        yield
    except InputError as error:
        fault = IllFormed(prefix + error.cause, rule.file, rule.line)
        fault.field = field
        raise fault from None


def validated(rule: Rule) -> Rule:
    """The rule, with any inputs or outputs that were left out. Raises InputError or Undecided."""
    inputs, outputs = _checked_boundary(rule)
    if (inputs, outputs) == (rule.left.inputs, rule.left.outputs):
        return rule
    left, right = (replace(s, inputs=inputs, outputs=outputs) for s in (rule.left, rule.right))
    return replace(rule, left=left, right=right)


@lru_cache(maxsize=256)
def _checked_boundary(rule: Rule) -> tuple[tuple[Wire, ...], tuple[Wire, ...]]:
    with _blaming("params", rule):
        ctx = _declared(rule.params)
    with _blaming("where", rule):
        for condition in rule.where:
            _check_names(ctx, condition)
        # A condition on a copy that does not exist would silently rule out whole sizes.
        facts = ctx.assume(*rule.where).facts
        plain = [f for f in facts if not any(isinstance(v, Var) and v.index for v in subterms(f))]
        for fact in facts:
            if fact not in plain:
                _check_copies(ctx.assume(*plain), fact)
    ctx = ctx.assume(*rule.where)
    for field, side in (("left", rule.left), ("right", rule.right)):
        with _blaming(field, rule):
            _check_items(ctx, side.items, rule.families)
            check_wiring(ctx, side.items, rule.families)
    inputs, outputs = rule.left.inputs, rule.left.outputs
    for field, wires in (("inputs", inputs), ("outputs", outputs)):
        with _blaming(field, rule):
            _check_wires(ctx, wires)
    with _blaming("outputs" if outputs else "inputs" if inputs else "left", rule, "on the left, "):
        inputs, outputs = _completed(ctx, rule.left.items, inputs, outputs)
    with _blaming("right", rule, "the sides have different boundaries: on the right, "):
        check_boundary(ctx, rule.right.items, inputs + outputs)
    return inputs, outputs


def _completed(
    ctx: Context, items: Items, inputs: tuple[Wire, ...], outputs: tuple[Wire, ...]
) -> tuple[tuple[Wire, ...], tuple[Wire, ...]]:
    if inputs and outputs:
        check_boundary(ctx, items, inputs + outputs)
        return inputs, outputs
    rest = boundary(ctx, items, inputs + outputs)
    return (rest, outputs) if outputs else (inputs, rest)


def _declared(params: tuple[Param, ...]) -> Context:
    ctx = Context().declare(*params)
    for param in params:
        for k, span in enumerate(param.shape):
            for end in (ctx.ragged(end, (ONE,) * k) for end in (span.low, span.high)):
                _check_names(ctx, end)
                _check_whole(ctx, end)
                if param.name in free_names(end):
                    raise InputError(f"the range of {param.name} depends on {param.name}")
    return ctx


def _check_items(ctx: Context, items: Items, families: tuple[Family, ...]) -> None:
    for item in items:
        if isinstance(item, Node):
            _check_node(ctx, item, families)
        elif isinstance(item, Each):
            _check_index(ctx, item.low)
            _check_index(ctx, item.high)
            inner, _, body = in_copy(ctx, item)
            _check_items(inner, body, families)
        elif isinstance(item, Block):
            _check_items(_under(ctx, item), item.body, families)
        else:
            for term in item.terms:
                _check_items(ctx, term, families)


def _under(ctx: Context, block: Block) -> Context:
    param = ctx.param(block.var)
    if param is None and block.op == "mean":
        return ctx.declare(Param(block.var, "real"))
    if param != Param(block.var, "real"):
        raise InputError(f"{block.op}[{block.var}] needs {block.var} to be declared real")
    return ctx


def _check_node(ctx: Context, node: Node, families: tuple[Family, ...]) -> None:
    _check_wires(ctx, node.wires)
    for arg in node.args:
        if is_condition(arg):
            raise InputError(f"the label of {node.kind} is a condition, not a number")
        _check_label(ctx, arg)
    if node.kind not in GENERATORS:
        _check_member(ctx, node, families)
    elif len(node.args) > (node.kind in LABELLED):
        raise InputError(f"{node.kind} takes {'one' if node.kind in LABELLED else 'no'} label")
    elif not node.args and node.kind in LABELLED and node.kind not in DEFAULT_LABELS:
        raise InputError(f"{node.kind} needs a label, as in {node.kind}[a]")


def _check_member(ctx: Context, node: Node, families: tuple[Family, ...]) -> None:
    family = next((family for family in families if family.name == node.kind), None)
    if family is None:
        raise InputError(f"no kind of node is called {node.kind}")
    if len(family.params) != len(node.args):
        raise InputError(f"{node.kind} takes {len(family.params)} arguments, not {len(node.args)}")
    values = {param.name: arg for param, arg in zip(family.params, node.args, strict=True)}
    for param in family.params:
        if param.type in WHOLE and not has_type(ctx, arg := values[param.name], param.type):
            fault = f"{param.name} in {node.kind} is {show_expr(arg)}, which is no {param.type}"
            demand(ctx, is_integer(arg), fault)
            demand(ctx, compare(arg, ">=", 0), fault)
            if param.type == "bit":
                demand(ctx, compare(arg, "<=", 1), fault)
    for condition in family.where:
        fault = f"{node.kind} is used where its condition {show_expr(condition)} fails"
        demand(ctx, substitute(condition, values), fault)


def _check_wires(ctx: Context, wires: tuple[Wire, ...]) -> None:
    for wire in wires:
        if wire.index:
            _check_run(ctx, opened(ctx, wire))


def _check_run(ctx: Context, run: Run) -> None:
    for part in index_parts(run) if isinstance(run, Wire) else (run.low, run.high):
        _check_index(ctx, part)
    if not isinstance(run, Wire):
        _check_run(_within(ctx, Var(run.var), run.low, run.high), run.run)


def _within(ctx: Context, i: Var, low: Expr, high: Expr) -> Context:
    return ctx.declare(Param(i.name, "integer")).assume(between(low, i, high))


def _check_index(ctx: Context, index: Expr) -> None:
    if isinstance(index, Num) and isinstance(index.value, int):
        return
    _check_label(ctx, index)
    _check_whole(ctx, index)
    if not has_type(ctx, index, "integer"):
        demand(ctx, definedness(index, ctx), f"the index {show_expr(index)} is undefined")
        demand(ctx, is_integer(index), f"the index {show_expr(index)} is not an integer")


def _check_whole(ctx: Context, index: Expr) -> None:
    for name in sorted(free_names(index)):
        if (param := ctx.param(name)) and param.type not in WHOLE:
            raise InputError(f"{name} is {param.type}, so it cannot be in an index or a range")


def _check_label(ctx: Context, label: Expr) -> None:
    _check_names(ctx, label)
    if any(isinstance(part, Var) and part.index for part in subterms(label)):
        _check_copies(ctx, label)


def _check_names(ctx: Context, expr: Expr, bound: frozenset[str] = frozenset()) -> None:
    """Each name is declared, and used as it was declared."""
    var = expr.function if isinstance(expr, Apply) else expr
    parts = children(expr)
    if isinstance(var, Var):
        param = Param(var.name, "integer") if var.name in bound else ctx.param(var.name)
        if param is None:
            raise InputError(f"the parameter {var.name} is not declared; add it to params")
        if len(param.shape) != len(var.index):
            count = {0: "no index", 1: "one index"}.get(len(param.shape))
            cause = f"{var.name} needs {count or f'{len(param.shape)} indices'}"
            raise InputError(f"{cause}, as it is declared, but is used as {show_expr(var)}")
        if param.type.endswith("function") and not isinstance(expr, Apply):
            raise InputError(f"{var.name} is a function, and needs an argument")
        if isinstance(expr, Apply) and not param.type.endswith("function"):
            raise InputError(f"{var.name} is {param.type}, not a function")
        parts = (*var.index, expr.argument) if isinstance(expr, Apply) else var.index
    elif isinstance(expr, Over):
        _check_names(ctx, expr.body, bound | {expr.var})
        parts = (expr.low, expr.high)
    for part in parts:
        _check_names(ctx, part, bound)


def _check_copies(ctx: Context, expr: Expr) -> None:
    """Each copy that a label reads is one of those declared."""
    match expr:
        case Var(name, index) if index:
            for part in index:
                _check_index(ctx, part)
            if not defined(ctx, expr):
                fault = f"{show_expr(expr)} is outside the declared range of {name}"
                demand(ctx, definedness(expr, ctx), fault)
        case Over(_, var, low, high, body):
            i = Var(fresh(var, (param.name for param in ctx.params)))
            _check_copies(_within(ctx, i, low, high), substitute(body, {var: i}))
        case Op("if", (test, then, otherwise)):
            _check_copies(ctx, test)
            _check_copies(ctx.assume(test), then)
            _check_copies(ctx.assume(Op("not", (test,))), otherwise)
        case Op("and" | "or"):
            if not defined(ctx, expr):
                for part in expr.args:
                    _check_copies(ctx, part)
        case _:
            for part in children(expr):
                _check_copies(ctx, part)
