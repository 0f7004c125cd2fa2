"""The long run of an infinite chain with nonnegative weights, from the first passages of its tails at z = 1.

chain.py cuts the walk into a core and tails, and shape.py finds where walks can go. From those, long_run.py writes each
quantity in convergent series (series.py). decimals.py sums them in balls, algebraic_values.py in a
number field, and closed_forms.py in the parameters.
"""
