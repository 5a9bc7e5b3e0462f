"""Checks certificates: no search, no matrices, no I/O. Trusted.

`certificate` lists the primitives, `laws` gives the equation behind each, `form` compares and
regroups diagrams, `checker` follows a whole derivation, and `definitions` admits new families.
"""
