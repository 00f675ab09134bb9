"""Store a small database of the current schema, with something in every table, for later versions to open."""

import hashlib
import json
import os
import subprocess
import tempfile
from datetime import date
from pathlib import Path

from etl.pictures import simulated
from store import migrate
from tests.etl import samples
from tests.support import COMMAND, contents, small_network

HERE = Path(__file__).parent
METHODS = "joint", "continuous", "backbone", "pilot", "mean"


def lasting_checksums(export):
    """Parquet files name their library's version, and two files list their checksums."""
    lasting = {name: data for name, data in contents(export).items() if name.endswith((".csv", ".txt"))}
    return {name: hashlib.sha256(data).hexdigest() for name, data in sorted(lasting.items())}


def main():
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)

        def run(*call):
            environment = {"SUNSPOTDB_HOME": str(folder / "home"), "SUNSPOTDB_URL": "", "SUNSPOTDB_AUTHOR": "tester"}
            command = [*COMMAND, *map(str, call)]
            return subprocess.check_output(command, env=os.environ | environment, cwd=folder, text=True)

        (folder / "inbox").mkdir()
        network = small_network(years=3, size=3).table().assign(station="Simulated", instrument="None")
        (folder / "inbox/network.csv").write_text(network.to_csv(index=False) + "Typo,1985-02-30,,,1,1,,\n")
        (folder / "inbox/usaf.txt").write_text(samples.usaf_row(day="850301"))
        (folder / "inbox/series.csv").write_text(samples.SILSO)
        try:
            run("schedule", "--cron", "@daily", "--inbox", "inbox", "--once", "--settle", 0)
            run("mend", 1, "--day", "1985-02-20", "--reason", "a slip")
            run("observers", "merge", "Typo", "Simulated observer 03")
            run("undo", 3)
            (folder / "fewer.csv").write_text(network.drop(columns="quality").head(3).to_csv(index=False))
            run("import", "fewer.csv")
            sheet = simulated.sheet(date(1985, 3, 2), 600, [(10, 20, 3)], size=400)
            (folder / "198503021000.jpg").write_bytes(sheet.jpeg)
            run("scans", "add", "198503021000.jpg", "--observer", "Simulated draughtsman")
            run("scans", "measure", 1, "--top", "celestial", "--group", "{:.0f},{:.0f},3".format(*sheet.marks[0]))
            run("citation", "--publisher", "A simulated network")
            run("release")
            for method in METHODS:
                run_id = json.loads(run("compose", "--method", method, "--json"))["run_id"]
                run("release", "--run", run_id, "--override", "another method")
            run("withdraw-release", "6.0", "--reason", "an example")
            run("accounts", "invite", "A simulated digitiser", "--role", "digitiser")
            run("db", "backup", HERE / f"{migrate.head()}.zip")
            expected = {}
            for version in (release["version"] for release in json.loads(run("releases", "--json"))):
                run("export", version, "--out", version)
                expected[version] = lasting_checksums(folder / version)
            (HERE / f"{migrate.head()}.json").write_text(json.dumps(expected, indent=1) + "\n")
        finally:
            run("db", "stop")


if __name__ == "__main__":
    main()
