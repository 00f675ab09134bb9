from sunspotdb.cli import main

main()
