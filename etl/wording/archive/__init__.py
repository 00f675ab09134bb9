"""What is said when the archive is changed: by an import, an edit, a typed month or a scan."""
