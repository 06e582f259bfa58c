"""Training the context model. Needs the `train` extra."""
