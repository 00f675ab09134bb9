"""Speed and size, measured against the project's targets. Run with `make benchmark`."""
