"""From a walk to the OEIS: terms, b-files, draft entries and look-up."""
