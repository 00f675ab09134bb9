"""What the front page, a month's bulletin and a year's results say: their numbers and their charts."""
