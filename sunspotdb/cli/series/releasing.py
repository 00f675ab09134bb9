"""Commands about releases."""

from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer
from typer import Argument, Option

from sunspotdb.cli.common import (
    Json,
    PublicReason,
    group,
    notify,
    notify_of,
    open_database,
    print_json,
    print_query,
    say,
)

if TYPE_CHECKING:
    from compositor.releases.catalogue import Release

app = group()
_RELEASES = """
    SELECT version, run_id, method, released_at::timestamp(0), is_latest, override, withdrawal_reason
    FROM releases ORDER BY major, minor
"""
Version = Annotated[str, Argument(help="N.M, or latest.")]


@app.command()
def release(
    run: Annotated[
        int | None, Option(metavar="ID", help="Publish this run, and make its parameters the recipe.")
    ] = None,
    override: Annotated[
        str | None, Option(metavar="WHY", help="Publish despite a new fault. The reason will be public.")
    ] = None,
    publisher: Annotated[str | None, Option(metavar="NAME", help="Whom citations name, from this release on.")] = None,
    as_json: Json = False,
) -> None:
    """Check and publish a run, by default a fresh one."""
    from compositor.releases import versions

    with open_database().transaction() as connection:
        outcome = versions.release(connection, run, override, publisher)
    notify_of(outcome.warnings, "Warning: ")
    if as_json:
        print_json(outcome)
    if outcome.held:
        notify(str(outcome))
        raise typer.Exit(1)
    if not as_json:
        say(str(outcome))


@app.command("releases")
def list_releases(as_json: Json = False) -> None:
    """List the releases."""
    print_query(_RELEASES, as_json=as_json)


@app.command()
def diff(first: Version, second: Version, as_json: Json = False) -> None:
    """Tell what changed between two releases, with the log of who did it and why."""
    from compositor.releases import catalogue, differences

    with open_database().transaction() as connection:
        before, after = (catalogue.by_version(connection, version) for version in (first, second))
        difference = differences.between(connection, before.run, after.run)
    if as_json:
        print_json({"from": before.version, "to": after.version} | asdict(difference))
    else:
        say("\n".join([f"From {before.version} to {after.version}:", *difference.in_words()]))


@app.command()
def verify(version: Version, as_json: Json = False) -> None:
    """Recompute a release from the archive of its day."""
    from compositor.releases import catalogue, verifying

    with open_database().transaction() as connection:
        found = catalogue.by_version(connection, version)
        mismatches = verifying.verify(connection, found.run)
    if as_json:
        print_json({"version": found.version, "verified": not mismatches, "mismatches": mismatches})
    elif mismatches:
        say("\n".join([f"Release {found.version} does NOT verify.", *mismatches]))
    else:
        say(f"Release {found.version} verifies: its series and coefficients come out the same.")
    raise typer.Exit(1 if mismatches else 0)


@app.command()
def export(version: Version, out: Annotated[Path, Option(metavar="DIR", help="A new or empty folder.")]) -> None:
    """Write a release as CSV, Parquet and in SILSO's layout."""
    from compositor.releases import catalogue
    from sunspotdb import exports

    with open_database().transaction() as connection:
        found = catalogue.by_version(connection, version)
        exports.export(connection, found, out)
    if found.withdrawal_reason:
        notify(f"Warning: release {found.version} is withdrawn: {found.withdrawal_reason}")
    _warn_of_its_log(found)
    say(f"Release {found.version} is in {out}.")


def _warn_of_its_log(written: "Release") -> None:
    """Warn that a release in an early export format has private text in its files."""
    from store import public

    if written.export_format < public.FIRST_EXPORT_FORMAT:
        notify(
            f"Warning: release {written.version} keeps export format {written.export_format}, so its NOTES.txt and "
            "CREDITS.txt can hold people's names, their folders and their reasons. Read them before you pass them on."
        )


@app.command()
def citation(
    publisher: Annotated[str | None, Option(metavar="NAME", help="Who publishes the series.")] = None,
    creator: Annotated[
        list[str] | None,
        Option(metavar="NAME", help='"Family, Given" or an organisation. Repeat it, for all in order.'),
    ] = None,
    contact: Annotated[str | None, Option(metavar="ADDRESS", help="A mail or web address.")] = None,
    licence: Annotated[
        str | None, Option("--licence", "--license", metavar="NAME", help="An SPDX name, or a licence's web address.")
    ] = None,
    doi: Annotated[
        str | None, Option("--doi", metavar="DOI", help="A reserved DOI, for the next release alone.")
    ] = None,
    as_json: Json = False,
) -> None:
    """Show or set how the next release is cited. Empty text clears a setting."""
    from compositor.releases import catalogue, citing

    with open_database().transaction() as connection:
        if (publisher, creator, contact, licence, doi) == (None,) * 5:
            cited = citing.current(connection)
        else:
            cited = citing.change(
                connection, publisher=publisher, creators=creator, contact=contact, licence=licence, doi=doi
            )
        latest = catalogue.latest(connection)
    if as_json:
        print_json(cited)
        return
    shown = {
        "Publisher": cited.publisher,
        "Creators": "; ".join(cited.creators),
        "Contact": cited.contact,
        "Licence": cited.licence,
        "DOI": cited.doi,
    }
    say("\n".join(f"{name + ':':11}{value or 'not set'}" for name, value in shown.items()))
    if latest and not cited.is_met_by(latest.citation):
        notify(
            f"Release {latest.version} stays as it is. The next one carries these; `sunspotdb release` makes it now."
        )


@app.command()
def deposit(
    version: Version,
    out: Annotated[Path, Option(metavar="DIR", help="A new or empty folder.")],
    licence: Annotated[
        str | None,
        Option("--licence", "--license", metavar="ID", help="Zenodo's name of a licence, if the release has none."),
    ] = None,
) -> None:
    """Write the files and the metadata for a deposit at Zenodo. Nothing is sent."""
    from compositor.releases import catalogue
    from sunspotdb import exports
    from sunspotdb.exports import zenodo

    with open_database().transaction() as connection:
        found = catalogue.by_version(connection, version)
        exports.write_new(out, zenodo.files(connection, found, licence))
    _warn_of_its_log(found)
    draft = f"the draft that reserved {found.citation.doi}" if found.citation.doi else "a new record"
    say(f"Upload the files in {out} to {draft}, all but {zenodo.METADATA}, which holds the answers to Zenodo's form.")


@app.command()
def report(
    out: Annotated[Path, Option(metavar="DIR", help="A new folder, or an earlier report's.")],
    version: Annotated[str | None, Argument(help="N.M. Default: the latest release, or else the newest run.")] = None,
    run: Annotated[int | None, Option(metavar="ID", help="Report on this run instead.")] = None,
) -> None:
    """Write a static web site about a release or a run."""
    from compositor.releases import catalogue
    from compositor.runs import reading
    from sunspotdb.report import write

    if version and run is not None:
        raise typer.BadParameter("Give a version or --run, not both.")
    with open_database().transaction() as connection:
        found = catalogue.by_version(connection, version) if version else catalogue.latest(connection)
        subject = found.run if found and run is None else reading.run(connection, run)
        write(connection, subject, out)
        if released := catalogue.of_run(connection, subject.run_id):
            _warn_of_its_log(released)
    say(f"Open {(out / 'index.html').resolve().as_uri()}")


@app.command()
def withdraw_release(version: Version, reason: PublicReason) -> None:
    """Mark a release as bad. It stays readable, but is no longer the latest."""
    from compositor.releases import versions
    from store import public
    from store.errors import SunspotError
    from sunspotdb import publishing

    database = open_database()
    if publishing.withdraw_lost(database, version, reason):
        say(f"Withdrew release {version}, which only the folder of releases holds.")
        return
    with database.transaction() as connection:
        withdrawn = versions.withdraw(connection, version, reason)
        shows_former_names = public.latest_is_from_before_a_rename(connection)
    say(f"Withdrew release {withdrawn.version}.")
    if shows_former_names:
        notify("Warning: the latest release is from before a rename, so pages show the former name until the next one.")
    try:
        if folder := publishing.show_withdrawals(database):
            say(f"Updated {folder}.")
    except (SunspotError, OSError) as error:
        notify(f"Warning: the folder of releases will show it after the scheduler's next slot, not yet: {error}")


@app.command()
def prune(keep: Annotated[int, Option(min=0, metavar="N", help="Keep so many of the newest.")] = 0) -> None:
    """Delete the runs that were never released."""
    from compositor.releases import versions

    with open_database().transaction() as connection:
        deleted = versions.prune(connection, keep)
    say(f"Deleted {deleted:,} unreleased run(s).")
