"""Singularity analysis of an algebraic series. Every choice is certified by ball arithmetic. Needs no SymPy."""
