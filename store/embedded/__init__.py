"""The PostgreSQL server that comes with sunspotdb."""
