"""Derivatives, means and gradient variances, built from the library's theorems."""
