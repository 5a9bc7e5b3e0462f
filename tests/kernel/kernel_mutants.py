"""Mutation testing of the kernel: `python tests/kernel/kernel_mutants.py [FILE_NAME...]`.

Each mutant changes one statement or expression of one function. It lives only in a forked process,
which runs the tests that reach that line until one fails. Unlike mutmut (.ci/mutate), this also
mutates cached functions, where a cited rule's conditions are checked.
"""

import ast
import copy
import importlib
import inspect
import os
import signal
import sys
from collections import defaultdict
from pathlib import Path

import pytest

import verifier.kernel

HERE = Path(__file__).parent
KERNEL = Path(verifier.kernel.__file__).parent
LEFT_OUT = ("test_kernel_keeps_matrices.py", "test_trust_page.py")  # slow, or not about behaviour
SECONDS = 10  # of CPU time, after which a mutant counts as looping
OPPOSITE = {"Eq": "NotEq", "In": "NotIn", "Is": "IsNot", "Lt": "LtE", "Gt": "GtE", "And": "Or"}
OPPOSITE |= {new: old for old, new in OPPOSITE.items()}
WORDS = {"<=": "< ==", "<": "<=", ">=": "> !=", "==": "<=", "!=": "=="}
WORDS |= {"integer": "real", "size": "integer", "real": "complex", "bit": "size"}
NAMES = {"all": "any", "any": "all", "all_of": "any_of", "any_of": "all_of", "add": "mul"}
NAMES |= {"mul": "add", "sub": "add", "ONE": "ZERO", "ZERO": "ONE", "inner": "ctx"}

# Mutants that no test can tell from the kernel, by the reason. Each excuses one mutant.
EXPLAINED = {
    "a short cut to the same answer": [
        "rename: not (_plain(source) and _plain(target)) -> True",
        "rename: not all(map(_plain, pairs)) -> True",
        "_image: wire in pairs -> False",
        "_admit: family.name not in families -> True",
        "_flat: not any((wire.index for wire in wires)) -> False",
        "_same_wire: v.name != w.name or v.index == w.index -> v.name != w.name",
        "_equal: not (isinstance(a, Num) and isinstance(b, Num)) and equal(ctx, a, b)"
        " -> equal(ctx, a, b)",
        "check_labels: not (isinstance(part, Num) and isinstance(part.value, int)) -> True",
    ],
    "a strict zip, of lengths that were compared before": [
        f"{function}: True -> False"
        for function in ("_check_pair", "_image", "_contains", "_at", "_same_node", "_check_member")
    ],
    "the limit on a bundle's size moves by one": ["_written_out: 1 -> 2", "_written_out: 1 -> 0"],
    "there is a hypothesis only if there is a measure, which mypy cannot see": [
        "instance: name == c.HYPOTHESIS and theory.measure is not None -> name == c.HYPOTHESIS"
    ],
}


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


class Run:
    """A pytest plugin that takes over once the tests are collected."""

    def __init__(self, names):
        self.files = [f for f in sorted(KERNEL.glob("*.py")) if not names or f.name in names]
        self.reach = defaultdict(dict)

    def run(self, test):
        for name, module in list(sys.modules.items()):
            for value in vars(module).values() if name.startswith("verifier.kernel.") else ():
                if hasattr(value, "cache_clear") and value.__module__ == name:
                    value.cache_clear()
        test.obj(**(test.callspec.params if hasattr(test, "callspec") else {}))

    def trace(self, test):
        def line(frame, event, _):
            if frame.f_code.co_filename.startswith(prefix):
                self.reach[frame.f_code.co_filename, frame.f_lineno][test] = None
                return line
            return None

        prefix = str(KERNEL)
        self.run(test)  # fills the prover's caches, which no mutant changes
        sys.settrace(line)
        self.run(test)
        sys.settrace(None)

    def survives(self, file, function, tests):
        if child := os.fork():
            return os.waitpid(child, 0)[1] == 0
        status = 1
        try:
            signal.setitimer(signal.ITIMER_VIRTUAL, SECONDS)
            module = importlib.import_module(f"verifier.kernel.{file.stem}")
            tree = ast.fix_missing_locations(ast.Module([function], []))
            exec(compile(tree, str(file), "exec"), scope := dict(vars(module)))
            old, new = (inspect.unwrap(names[function.name]) for names in (vars(module), scope))
            old.__code__ = new.__code__
            for test in tests:
                self.run(test)
            status = 0
        finally:
            os._exit(status)

    def pytest_runtestloop(self, session):
        for test in session.items:
            self.trace(test)
        excuses = [mutant for some in EXPLAINED.values() for mutant in some]
        total = explained = 0
        for file in self.files:
            for function in ast.parse(file.read_text()).body:
                if not isinstance(function, ast.FunctionDef):
                    continue
                if not self.survives(file, function, self.reach[str(file), function.end_lineno]):
                    raise RuntimeError(f"{function.name} fails its tests before it is mutated")
                for line, change in mutants(function):
                    lines = range(line, function.lineno - 1, -1)
                    tests = next(filter(None, (self.reach[str(file), k] for k in lines)), ())
                    total += 1
                    if not self.survives(file, function, tests):
                        continue
                    if (mutant := f"{function.name}: {change}") in excuses:
                        excuses.remove(mutant)
                        explained += 1
                    else:
                        session.testsfailed += 1
                        print(f"{file.name}:{line} {mutant}", flush=True)
        left = session.testsfailed
        killed = total - explained - left
        print(f"{total} mutants: {killed} killed, {explained} explained, {left} left")
        return True


if __name__ == "__main__":
    left_out = (f"--ignore={HERE / name}" for name in LEFT_OUT)
    options = [str(HERE), *left_out, "-qqs", "--disable-warnings"]
    sys.exit(pytest.main(options, plugins=[Run(sys.argv[1:])]))
