"""The variance of a circuit's gradient: its diagram, and the exact contraction of that."""
