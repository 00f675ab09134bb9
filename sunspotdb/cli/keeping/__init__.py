"""The keeper's commands: the database, accounts, settings, languages, the service and the site."""
