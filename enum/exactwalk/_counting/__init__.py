"""From a query to its results: the choice of a routine, the compiled job, and the cache of plans."""
