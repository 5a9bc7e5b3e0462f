"""`zxv check` on ten times the rules, on every core, and on one shard of four.

    python benchmarks/scaling.py [RULES]

The rules are all different, each with a parameter and a condition. Costs are as in gate.py.
"""

import os
import sys
import tempfile
from pathlib import Path

from gate import Cost, measure

RULE = """\
name: rule-{k}
params: {{a: complex}}
where: [a != 0]
left: Pink[pi](x, m) ZBox[{k}*a](m, p) T(p, q) Tinv(q, y)
right: Scalar[{k}*a] ZBox[1/({k}*a)](x, m) Pink[pi](m, y)
"""


def check(count: int, *options: str) -> Cost:
    with tempfile.TemporaryDirectory() as folder:
        for k in range(1, count + 1):
            Path(folder, f"{k}.yaml").write_text(RULE.format(k=k))
        cost = measure("-m", "verifier", "check", folder, *options)
    print(f"{count:>6} rules {' '.join(options):<22}{cost}")
    return cost


def main(count: int) -> None:
    few, many = (check(rules, "--jobs", "1") for rules in (count, 10 * count))
    parallel = check(10 * count)
    shard = check(10 * count, "--jobs", "1", "--shard", "1/4")
    print(
        f"ten times the rules: {many.cpu / few.cpu:.1f} times the CPU time, "
        f"{many.megabytes / few.megabytes:.2f} times the memory\n"
        f"{os.cpu_count()} cores: {many.seconds / parallel.seconds:.2f} times as fast as one\n"
        f"one shard of four: {shard.cpu / many.cpu:.2f} of the CPU time"
    )


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 200)
