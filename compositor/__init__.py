"""Methods and studies as pure numerics, and beside them the reading and writing of runs."""
