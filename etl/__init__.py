"""Reading files of drawings, checking them, loading them, and correcting them later."""
