"""The service that imports from an inbox, recomputes and publishes."""
