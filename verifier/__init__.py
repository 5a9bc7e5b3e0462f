"""An exact rule checker and proof replayer for the algebraic ZX-calculus."""
