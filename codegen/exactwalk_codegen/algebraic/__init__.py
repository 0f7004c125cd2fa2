"""Algebraic equations for any walk with constant weights: guessed modulo primes, and then proved. Needs no SymPy."""
