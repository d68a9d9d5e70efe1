"""The `mechatlas` command. Its modules import nothing heavy until a command runs."""

import atexit
import gc
import io
import sys
from collections.abc import Callable, Sequence
from typing import Annotated

import typer

from atlas_server.cli import (
    analysis,
    browsing,
    compliant,
    design,
    files,
    filling,
    loads,
    plates,
    serving,
    synthesis,
)
from linksynth.errors import AtlasError

COMMANDS: list[Callable[..., None]] = [
    serving.serve,
    synthesis.synthesize,
    synthesis.verify,
    synthesis.alternatives,
    synthesis.examples,
    *analysis.COMMANDS,
    *loads.COMMANDS,
    *plates.COMMANDS,
    files.task,
    files.export,
    filling.ingest,
    browsing.atlases,
    browsing.chains,
    browsing.chain,
    browsing.mechanisms,
    browsing.mechanism,
    browsing.identify,
    browsing.match,
    compliant.statics,
    compliant.materials,
]

app = typer.Typer(
    no_args_is_help=True, rich_markup_mode=None, pretty_exceptions_enable=False, add_completion=False
)
for command in COMMANDS:
    app.command()(command)
app.add_typer(design.app, name="design")


def _show_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print(version("mechanism-atlas"))
        raise typer.Exit


@app.callback()
def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """Say what must move and how; get planar linkages that are proven by simulation to do it."""


def main(arguments: Sequence[str] | None = None) -> None:
    """Run the command line. Whatever the product refuses becomes a message on stderr and exit status 1."""
    # Searching the imports for garbage, while they load and again at exit, takes a fifth of a small run.
    gc.set_threshold(50_000)
    atexit.register(gc.freeze)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # A console may lack the letters of a user's id.
    try:
        app(arguments, "mechatlas")
    except AtlasError as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(1)
