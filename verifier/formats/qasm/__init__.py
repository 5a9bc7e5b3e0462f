"""OpenQASM 3 circuits. `circuit` and `gates` do not load the reference parser."""
