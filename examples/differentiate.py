"""Differentiate a diagram twice, and check both rules.

It ends with: sound sound
"""

import verifier

first = verifier.diff("Z[t](x, m) X[2*t + a](m, y)", "t")
second = verifier.diff(first, "t")  # a rule stands for its right side

print(first.left, "=", first.right, sep="\n")
print("at t = a = 0:", first.right.matrix(t=0, a=0).T)
print(*(verifier.check(rule)[0].verdict for rule in (first, second)))
