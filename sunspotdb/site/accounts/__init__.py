"""Signing in to the site: invitations, passwords and the session's cookie."""
