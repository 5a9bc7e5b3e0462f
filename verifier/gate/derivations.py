"""The verdict on another tool's chain of diagrams.

It stores no rewrites for the kernel, so the semantics decides each step instead.
"""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from verifier.formats.foreign.derivation import Derivation
from verifier.gate.verdicts import Statement, in_doubt, unsound_rule
from verifier.results import Result, Verdict


def step_numbers(derivation: Derivation) -> tuple[int, ...]:
    """Each step's number in its file."""
    return derivation.numbers or tuple(range(1, len(derivation.steps) + 1))


def of_derivation(derivation: Derivation, findings: Mapping[Statement, Result]) -> Result:
    steps = list(zip(step_numbers(derivation), derivation.steps, strict=True))
    lines = {number: rule.line for number, rule in steps}
    details = {"checked_by": "semantics"}

    def result(verdict: Verdict, message: str, **rest: Any) -> Result:
        place = derivation.file, lines.get(rest.get("step", 0)) or derivation.line
        return Result(derivation.name, "proof", *place, verdict, message, details=details, **rest)

    if not steps and not derivation.otherwise:
        return result("skipped", "it has no steps")
    # Each is (step, whether it is the step's own equation, finding): a rule comes before its step.
    used = zip(derivation.rule_steps, derivation.rules, strict=True)
    checks = [(step, False, findings[rule]) for step, rule in used]
    checks += [(step, True, findings[rule]) for step, rule in steps]
    checks.sort(key=lambda check: check[:2])
    for step, own, found in checks:
        if found.verdict in ("sound", "unknown"):
            continue
        if not own:
            return result("failed", **unsound_rule(found, step))
        if found.verdict != "unsound":
            return result("error", f"step {step} ({found.name}): {found.message}", step=step)
        message, example = f"{found.name}: {found.message}", found.counterexample
        return result("failed", message, step=step, reason="false", counterexample=example)
    if derivation.otherwise:
        return replace(derivation.otherwise, details=details)
    for step, own, found in checks:
        if found.verdict != "sound":
            message = f"step {step} ({found.name}): {found.message}" if own else in_doubt(found)
            return result("unknown", message, step=step)
    count = len(lines)
    message = f"{count} step{'s' * (count != 1)}, checked by the semantics and not by the kernel"
    loosely = {rule.up_to for rule in derivation.steps if rule.up_to}
    return result("proved", message + (f", up to a {max(loosely)}" if loosely else ""))
