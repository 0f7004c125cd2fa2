"""From a model to its closed forms, recurrences and C. Private to exactwalk."""
