"""What a walk is: states, weights, the model and its file, and the reference engine. Private to exactwalk."""
