"""Values after very many steps, in ball arithmetic."""
