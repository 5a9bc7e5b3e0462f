"""Mutation testing: `python tests/mutation/run.py SUITE [FILE_OR_FUNCTION...]`.

A mutant lives only in a forked process, which runs the tests that reach its line until one fails.
SUITE.txt lists, under their reasons, the mutants that survive and do no harm. mutmut does not
serve, as it skips decorated functions, such as the cached one that checks a rule's conditions.
"""

import ast
import importlib
import inspect
import os
import resource
import signal
import sys
from collections import Counter, defaultdict
from pathlib import Path

import pytest
from _pytest.runner import runtestprotocol
from changes import mutants

HERE = Path(__file__).resolve().parent
TESTS, SOURCE = HERE.parent, HERE.parents[1] / "verifier"
SECONDS = 10  # of CPU time in one test, after which a mutant counts as looping
BYTES = 2**32

# The files of each suite, or some of their functions after a colon; and its tests.
SUITES = {
    "kernel": ("kernel/*", "kernel/test_kernel_[cdflw]*"),
    "gate": ("gate/verdicts gate/derivations", "gate/test_final_verdicts"),
    "prover": ("logic/prover logic/solver", "logic/test_prover logic/test_prover_answers"),
    "finite": (
        "semantics/decide semantics/shaping semantics/finite semantics/obligations"
        " semantics/vanishing semantics/relations semantics/wide"
        " semantics/points:_meets,solve,_cases,solve_for,_settled",
        "semantics/test_[rtv]* semantics/test_adders",
    ),
    "families": (
        "semantics/families/cases:decision,_check_labels,_prove,_settle,_attempts,_check_conditions"
        " semantics/families/attempt:unproved,_scaled_right,_check_scale,_holds"
        " semantics/families/obligations:check_labels,_check_node"
        " semantics/families/induction:eliminate,closure,_step",
        "families/test_fam*",
    ),
}

# A test that makes more calls than this is too slow to run on every mutant.
CALLS = defaultdict(lambda: 400_000, finite=70_000, families=150_000)


def functions(targets):
    """Each function and method, with its file and the name of its class."""
    for pattern, _, names in (target.partition(":") for target in targets.split()):
        for file in sorted(SOURCE.glob(f"{pattern}.py")):
            for top in ast.parse(file.read_text()).body:
                owner = top.name if isinstance(top, ast.ClassDef) else None
                for node in top.body if owner else [top]:
                    chosen = isinstance(node, ast.FunctionDef)
                    if chosen and (not names or node.name in names.split(",")):
                        yield file, owner, node


def module_of(file):
    parts = file.relative_to(SOURCE.parent).with_suffix("").parts
    return importlib.import_module(".".join(parts))


def install(file, owner, function):
    """Gives the loaded function this code, so that every reference to it sees the change."""
    module = module_of(file)
    # A method is compiled in a class, for the sake of super().
    top = ast.parse(f"class {owner}: pass").body[0] if owner else function
    if owner:
        top.body = [function]
    tree = ast.fix_missing_locations(ast.Module([top], []))
    flags = sys.modules["__future__"].annotations.compiler_flag
    exec(compile(tree, str(file), "exec", flags), scope := dict(vars(module)))
    homes = (vars(home[owner]) if owner else home for home in (vars(module), scope))
    found = (home[function.name] for home in homes)
    old, new = (inspect.unwrap(getattr(f, "fget", getattr(f, "func", f))) for f in found)
    old.__code__, old.__defaults__ = new.__code__, new.__defaults__


class Run:
    """A pytest plugin that takes over once the tests are collected."""

    def __init__(self, suite, names):
        found = list(functions(SUITES[suite][0]))
        self.targets = [t for t in found if not names or {t[0].name, t[2].name} & {*names}]
        self.files = {str(file) for file, _, _ in found}
        values = (value for file, _, _ in found for value in vars(module_of(file)).values())
        modules = {module_of(file).__name__ for file, _, _ in found}
        self.caches = {v for v in values if hasattr(v, "cache_clear") and v.__module__ in modules}
        lines = (HERE / f"{suite}.txt").read_text().splitlines()
        self.excuses = Counter(line for line in lines if line and not line.startswith("#"))
        self.most = CALLS[suite]
        self.reach, self.calls, self.killers = defaultdict(set), Counter(), []

    def passes(self, test):
        for function in self.caches:
            function.cache_clear()
        return not any(report.failed for report in runtestprotocol(test, log=False))

    def trace(self, number, test):
        def line(frame, event, _):
            self.calls[number] += event == "call"
            if frame.f_code.co_filename not in self.files:
                return None
            self.reach[frame.f_code.co_filename, frame.f_lineno].add(number)
            return line

        if not self.passes(test):  # this also fills the caches that no mutant changes
            raise RuntimeError(f"{test.nodeid} fails before anything is mutated")
        sys.settrace(line)
        self.passes(test)
        sys.settrace(None)

    def tests_of(self, file, function, line):
        """Those that reach the line: recent killers first, then the quickest."""
        lines = range(line, function.lineno - 1, -1)
        found = next(filter(None, (self.reach[str(file), k] for k in lines)), ())
        quick = sorted((k for k in found if self.calls[k] < self.most), key=self.calls.get)
        return [*dict.fromkeys([*(k for k in self.killers[::-1][:40] if k in found), *quick])]

    def survives(self, target, numbers):
        reading, writing = os.pipe()
        if child := os.fork():
            os.close(writing)
            with open(reading) as pipe:
                begun = pipe.read().split()
            killed = os.waitpid(child, 0)[1] != 0
            self.killers += map(int, begun[-1:] * killed)
            return not killed
        status = 1
        try:
            resource.setrlimit(resource.RLIMIT_AS, (BYTES, BYTES))
            install(*target)
            for number in numbers:
                os.write(writing, f"{number} ".encode())
                signal.setitimer(signal.ITIMER_VIRTUAL, SECONDS)
                if not self.passes(self.tests[number]):
                    break
            else:
                status = 0
        finally:
            os._exit(status)

    def pytest_runtestloop(self, session):
        self.tests, counts = session.items, Counter()
        for number, test in enumerate(self.tests):
            self.trace(number, test)
        for target in self.targets:
            file, _, function = target
            if not self.survives(target, self.tests_of(file, function, function.end_lineno)[:20]):
                raise RuntimeError(f"{function.name} fails its tests before it is mutated")
            for line, change in mutants(function):
                mutant = f"{function.name}: {change}"
                if not self.survives(target, self.tests_of(file, function, line)):
                    counts["killed"] += 1
                elif self.excuses[mutant]:
                    self.excuses[mutant] -= 1
                    counts["explained"] += 1
                else:
                    counts["left"] += 1
                    print(f"{file.name}:{line} {mutant}", flush=True)
        session.testsfailed = counts["left"]
        outcomes = (f"{counts[word]} {word}" for word in ("killed", "explained", "left"))
        print(f"{counts.total()} mutants: {', '.join(outcomes)}")
        return True


if __name__ == "__main__":
    if len(sys.argv) < 2 or sys.argv[1] not in SUITES:
        sys.exit(f"give one of {', '.join(SUITES)}")
    patterns = SUITES[sys.argv[1]][1].split()
    files = [str(file) for pattern in patterns for file in sorted(TESTS.glob(f"{pattern}.py"))]
    options = ["-qqs", "--tb=no", "--disable-warnings", "-p", "no:cacheprovider"]
    sys.exit(pytest.main([*files, *options], plugins=[Run(sys.argv[1], sys.argv[2:])]))
