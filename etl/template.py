"""The blank table that a digitiser fills in with a spreadsheet."""

_TITLES = "observer,date,time,quality,groups,spots,station,instrument,groups_north,groups_south,spots_north,spots_south"

CSV = f"{_TITLES}\r\n".encode("utf-8-sig")
"""Its byte-order mark makes Excel save names with accents right."""
