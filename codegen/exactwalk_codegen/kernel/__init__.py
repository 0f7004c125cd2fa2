"""The quadratic kernel method: generating functions that are rational in v, and their coefficients."""
