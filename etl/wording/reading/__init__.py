"""What is said while a file is read, before the archive is involved."""
