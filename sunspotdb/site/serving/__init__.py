"""Serving HTTP: the server, its address, its limits and guards, and compression."""
