"""An exact rule checker and proof replayer for the algebraic ZX-calculus."""

from importlib import import_module
from typing import Any

__version__ = "0.1.0"

# The public API: each name, and its module. Imported on first use, so that `zxv` starts quickly.
_EXPORTS = {
    "Counterexample": "verifier.results",
    "Diagram": "verifier.diagram.terms",
    "InputError": "verifier.errors",
    "Result": "verifier.results",
    "Rule": "verifier.diagram.rules",
    "Undecided": "verifier.errors",
    "add": "verifier.api",
    "ansatz": "verifier.calculus.plateaus.ansatz",
    "check": "verifier.api",
    "compare": "verifier.formats.foreign.objects",
    "diff": "verifier.calculus.api",
    "from_pyzx": "verifier.formats.foreign.objects",
    "integrate": "verifier.calculus.api",
    "load": "verifier.api",
    "loads": "verifier.api",
    "parse": "verifier.api",
    "replay_proofs": "verifier.api",  # `replay` is a subpackage, whose import would replace it
    "rule": "verifier.api",
    "scan": "verifier.calculus.api",
    "to_pyzx": "verifier.formats.foreign.objects",
    "variance": "verifier.calculus.api",
    "verify": "verifier.api",
    "why": "verifier.api",
}
__all__ = sorted(_EXPORTS)


def __getattr__(name: str) -> Any:
    if name not in _EXPORTS:
        raise AttributeError(f"module 'verifier' has no attribute {name!r}")
    return getattr(import_module(_EXPORTS[name]), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
