"""Proves facts about labels, indices and wiring, for all allowed values. Trusted."""
