"""The mutants of a function. Each changes one statement or expression."""

import ast
import copy

OPPOSITE = {"Eq": "NotEq", "In": "NotIn", "Is": "IsNot", "Lt": "LtE", "Gt": "GtE", "And": "Or"}
OPPOSITE |= {new: old for old, new in OPPOSITE.items()}
WORDS = {"<=": "< ==", "<": "<=", ">=": "> !=", "==": "<=", "!=": "=="}
WORDS |= {"integer": "real", "size": "integer", "real": "complex", "bit": "size"}
WORDS |= {"sound": "unknown", "unknown": "sound", "unsound": "sound", "unsat": "sat"}
NAMES = {"all": "any", "any": "all", "all_of": "any_of", "any_of": "all_of", "add": "mul"}
NAMES |= {"mul": "add", "sub": "add", "ONE": "ZERO", "ZERO": "ONE", "inner": "ctx"}


def changes(node):
    """What to put in a node's place."""
    match node:
        case ast.Raise() | ast.Expr(ast.Call() | ast.Yield() | ast.YieldFrom()) | ast.AugAssign():
            yield ast.Pass()
        case ast.Assign([ast.Name(name)], value) if name in ast.unparse(value):
            yield ast.Pass()
        case ast.BoolOp(op, values):
            yield ast.BoolOp(getattr(ast, OPPOSITE[type(op).__name__])(), values)
            for k in range(len(values)):
                rest = values[:k] + values[k + 1 :]
                yield ast.BoolOp(op, rest) if rest[1:] else rest[0]
        case ast.Compare(left, ops, rest):
            for k, op in enumerate(ops):
                new = getattr(ast, OPPOSITE[type(op).__name__])()
                yield ast.Compare(left, [*ops[:k], new, *ops[k + 1 :]], rest)
        case ast.UnaryOp(_, operand):
            yield operand
        case ast.BinOp(left, _, right):
            yield from (left, right)
        case ast.IfExp(_, then, otherwise):
            yield from (then, otherwise)
        case ast.Constant(bool(value)):
            yield ast.Constant(not value)
        case ast.Constant(int(value)):
            yield from (ast.Constant(value + step) for step in (1, -1))
        case ast.Constant(str(value)):
            yield from map(ast.Constant, WORDS.get(value, "").split())
        case ast.Name(name, ast.Load()) if name in NAMES:
            yield ast.Name(NAMES[name], ast.Load())
        case ast.Call(ast.Name("inside" | "replace"), [first, *_]):
            yield first
        case ast.Call(ast.Name("flat"), [_, second]):
            yield second
        case ast.Call(ast.Attribute(owner, "assume" | "forget" | "declare")):
            yield owner


def slots(parent):
    """Each place below a node, as (holder, key, node), but for messages and annotations."""
    for name, value in ast.iter_fields(parent):
        if name in ("annotation", "returns", "decorator_list", "pattern", "exc"):
            continue
        found = enumerate(value) if isinstance(value, list) else [(name, value)]
        for key, node in found:
            if isinstance(node, ast.AST) and not isinstance(node, ast.JoinedStr):
                yield value if isinstance(value, list) else vars(parent), key, node
                yield from slots(node)


def mutants(function):
    """(line, description), with the function changed in place until the next is asked for."""
    for holder, key, node in list(slots(function)):
        is_branch = key in ("test", "guard") and isinstance(holder["body"], list)
        for new in (*changes(node), *map(ast.Constant, (True, False) if is_branch else ())):
            holder[key] = ast.copy_location(copy.deepcopy(new), node)
            yield node.lineno, f"{ast.unparse(node)} -> {ast.unparse(new)}"
        holder[key] = node
