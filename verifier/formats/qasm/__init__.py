"""OpenQASM 3 circuits. Only `reader` and `values` load the reference parser."""
