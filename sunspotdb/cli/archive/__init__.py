"""The commands that fill and mend the archive: imports, corrections, months, observers and scans."""
