"""Sparse rules on 60 boundary wires, against the same rules on 6.

    python benchmarks/wide.py

Times are CPU seconds in this process, the best of several runs, reading the rule's text included.
"""

import time

import verifier

RUNS = 15
RULES = {
    "green fusion": ("ZBox[a]({x}, m) ZBox[b](m, {y})", "ZBox[a*b]({x}, {y})"),
    "red fusion": ("X[a]({x}, m) X[b](m, {y})", "X[a + b]({x}, {y})"),
    "pink fusion": ("Pink[pi]({x}, m) Pink(m, {y})", "Pink[pi]({x}, {y})"),
    "W fusion": ("W({x}, m) W(m, {y})", "W({x}, {y})"),
    "wrong W fusion": ("W({x}, m) W(m, {y})", "W({y}, {x})"),
}


def seconds(name: str, wires: int, run: int) -> float:
    # New names for each run, so that nothing is remembered from the last.
    x, y = (", ".join(f"{side}{run}_{k}" for k in range(wires // 2)) for side in "xy")
    left, right = (side.format(x=x, y=y) for side in RULES[name])
    params = {"a": "complex", "b": "complex"}
    start = time.process_time()
    (result,) = verifier.check(verifier.rule(left, right, params=params, inputs=x, outputs=y))
    if result.verdict != ("unsound" if name.startswith("wrong") else "sound"):
        raise SystemExit(f"{name} is {result.verdict}: {result.message}")
    return time.process_time() - start


def main() -> None:
    for name in RULES:
        narrow, wide = (min(seconds(name, wires, run) for run in range(RUNS)) for wires in (6, 60))
        print(
            f"{name:15} 6 wires {1000 * narrow:5.1f} ms, 60 wires {1000 * wide:5.1f} ms: "
            f"{wide / narrow:.1f} times"
        )


if __name__ == "__main__":
    main()
