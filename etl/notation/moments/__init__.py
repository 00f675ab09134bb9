"""How people write dates, months, times and time zones."""
