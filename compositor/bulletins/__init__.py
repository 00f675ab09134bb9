"""The figures of a month's bulletin and of a year's results, as one release has them."""
