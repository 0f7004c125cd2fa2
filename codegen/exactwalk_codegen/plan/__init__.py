"""Plans: the recurrences that the engine runs, as plain data and as C."""
