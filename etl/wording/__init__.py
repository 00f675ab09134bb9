"""All that the importer and the edits say to people, one module a subject. `store/sayings.py` explains the form."""
