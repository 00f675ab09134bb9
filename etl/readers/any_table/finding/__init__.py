"""Find the tables of a file. `finder` walks each page, and asks the other modules what its rows are."""
