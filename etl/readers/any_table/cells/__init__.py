"""From the columns of a table to the cells of its drawings: observers, counts, seeing and single groups."""
