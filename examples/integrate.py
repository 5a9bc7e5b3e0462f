"""Average a diagram over an angle, and check the rule.

It ends with: the mean of cos(t)^4 is 3/8
"""

import verifier

rule = verifier.integrate("Z[t](x) Z[t + a](y) X[-2*t](z)", "t")
print(rule.left, "=", rule.right, verifier.check(rule)[0].verdict, sep="\n")

(mean,) = verifier.integrate("Scalar[cos(t)^4]", "t").right.matrix()
print("the mean of cos(t)^4 is", mean)
