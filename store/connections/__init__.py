"""What each connection needs: its settings, the writers' locks, and reports of whom it waits for."""
