"""The `languages` commands."""

from typing import Annotated

import typer

from sunspotdb.cli.common import Json, group, print_json, say

app = group("Mend the site's translations, or add a language.")


@app.command()
def update(
    code: Annotated[str, typer.Argument(metavar="CODE", help="The language, like cs or sk.")],
    shipped: Annotated[bool, typer.Option("--shipped", help="For developers: write the package's own file.")] = False,
    as_json: Json = False,
) -> None:
    """Write a language's catalogue in SUNSPOTDB_HOME, with every message. What you have translated there is kept."""
    from sunspotdb.languages import catalogues, upkeep

    file = upkeep.update(code, catalogues.SHIPPED if shipped else catalogues.keepers_folder())
    if as_json:
        print_json({"file": file})
    else:
        say(f"Wrote {file}. Fill in translations, run `sunspotdb languages check`, and start the site again.")


@app.command()
def check(as_json: Json = False) -> None:
    """Name the file, line and cause of each translation that cannot be used. Exits with 1 if there is any."""
    from sunspotdb.languages import catalogues, upkeep

    results = [*upkeep.check(catalogues.SHIPPED), *upkeep.check(catalogues.keepers_folder())]
    if as_json:
        print_json([result._asdict() for result in results])
    else:
        for result in results:
            for fault in result.faults:
                say(fault)
            say(f"{result.file}: {result.translated:,} translated, {len(result.faults):,} faulty.")
    if any(result.faults for result in results):
        raise typer.Exit(1)
