"""The pages that everybody sees: versions, days and months, and observers."""
