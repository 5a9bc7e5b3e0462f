"""What `import verifier` offers."""

import importlib
import pkgutil
from pathlib import Path

import pytest
import sympy
from running_zxv import ILL_FORMED, SOUND, UNSOUND, write

import verifier

pytestmark = pytest.mark.usefixtures("in_empty_folder")


def verdicts(results):
    return [result.verdict for result in results]


def test_no_import_of_a_subpackage_can_replace_a_public_name():
    modules = {module.name for module in pkgutil.iter_modules(verifier.__path__)}
    assert modules.isdisjoint(verifier.__all__)
    importlib.import_module("verifier.replay")
    assert all(callable(getattr(verifier, name)) for name in verifier.__all__)


def test_every_kind_of_target_can_be_checked():
    rule = verifier.rule("Z(x)", "X(x)")
    targets = [Path(write("a.yaml", SOUND)), verifier.loads(ILL_FORMED), [rule], "Hopf"]
    assert verdicts(verifier.check(*targets)) == ["sound", "error", "unsound", "sound"]
    assert verifier.check(*targets, jobs=2, timeout=60) == verifier.check(*targets)


def test_an_empty_list_is_not_the_library():
    assert verifier.verify([]) == []


def test_a_rule_is_built_from_the_texts_of_a_file():
    sides = "Scalar[a] Scalar[1/a]", "Scalar[1]"
    (good,) = verifier.check(verifier.rule(*sides, params={"a": "complex"}, where="a != 0"))
    (bad,) = verifier.check(verifier.rule(*sides, params={"a": "complex"}))
    assert (good.verdict, bad.verdict, bad.counterexample.values) == (
        "sound",
        "unsound",
        {"a": "0"},
    )
    with pytest.raises(verifier.InputError, match="a is not declared"):
        verifier.rule(*sides)


def test_a_parsed_diagram_has_its_matrix():
    diagram = verifier.parse("ZBox[a](x, m) T(m, y)", inputs="x", outputs="y")
    assert diagram.matrix(a=3) == sympy.Matrix([[1, 3], [0, 3]])


def test_a_loaded_rule_is_found_by_its_name():
    loaded = verifier.loads(f"name: mine\n{UNSOUND}---\nname: B1\n{ILL_FORMED}")
    assert (loaded["mine"], loaded["Hopf"]) == (next(iter(loaded)), verifier.load()["Hopf"])
    with pytest.raises(verifier.InputError, match="B1 has an error"):
        loaded["B1"]
    with pytest.raises(KeyError):
        loaded["nothing"]


@pytest.mark.parametrize(
    ("target", "options", "error"),
    [(3, {}, TypeError), ("B1", {"up_to": "sign"}, ValueError), ("B1", {"jobs": 0}, ValueError)],
)
def test_a_wrong_argument_is_refused(target, options, error):
    with pytest.raises(error):
        verifier.check(target, **options)


def test_adding_says_where_the_rule_went():
    assert verifier.add(write("a.yaml", UNSOUND)).file is None
    filing = verifier.add(write("a.yaml", SOUND), to=Path("mine"))
    assert (filing.added, Path(filing.file)) == (True, Path("mine/a.yaml"))
