"""Reads, caches and charts what bulletins show. Their figures are computed in `compositor.bulletins`."""
