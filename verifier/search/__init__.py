"""Turns a paper-style step into rewrites for the kernel. Nothing here is trusted.

`normal` brings a diagram to a normal form by rewrites that need no citation, and `linking` joins
two diagrams with one normal form. `moves` applies a cited rule up to those rewrites, and `route`
looks for a chain of moves from both ends of the step.
"""
