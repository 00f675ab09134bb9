"""python -m benchmarks [NAME...] prints each suite's figures as a Markdown table."""

import os
import platform
import sys

from benchmarks import (
    busy_desk,
    centuries,
    discs,
    growth,
    joint_settings,
    many_files,
    paper,
    scan_backups,
    scans,
    site,
    storage,
    suns,
    witness,
    years,
)
from benchmarks.harness import DATA

SUITES = {
    "paper": paper,
    "centuries": centuries,
    "many-files": many_files,
    "growth": growth,
    "storage": storage,
    "site": site,
    "busy-desk": busy_desk,
    "scans": scans,
    "scan-backups": scan_backups,
    "joint-settings": joint_settings,
    "years": years,
    "suns": suns,
    "witness": witness,
    "discs": discs,
}

chosen = sys.argv[1:] or list(SUITES)
if not set(chosen) <= set(SUITES):
    sys.exit(f"Choose from: {', '.join(SUITES)}")
print(f"{platform.system()} {platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}")
for name in chosen:
    print(f"\n{SUITES[name].__doc__}\n\n| What | Measured | Target |\n|---|---|---|")
    if hasattr(SUITES[name], "DATA") and not DATA.is_dir():
        print("Skipped: the real archives are not in ../shared.")
        continue
    for figure in SUITES[name].measure():
        print(figure, flush=True)
