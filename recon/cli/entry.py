"""The program `recon`: its commands, and how each ends."""

from __future__ import annotations

import atexit
import gc
import io
import os
import sys
import warnings
from contextlib import suppress
from typing import Any

import click

from ..errors import INTERRUPTED, InputError, ReconError, Stopped, naming_flags
from ..version import VERSION
from . import commands
from . import map_commands as maps
from .experiment import experiment


class _Commands(click.Group):
    def invoke(self, ctx: click.Context) -> Any:
        """Click would give these the exit code 1, which here means that there is no such curve."""
        try:
            return super().invoke(ctx)
        except KeyboardInterrupt:
            click.echo("interrupted", err=True)
            sys.exit(INTERRUPTED)
        except BrokenPipeError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # for the last flush
            sys.exit(141)


@click.group(
    cls=_Commands,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.version_option(VERSION)
def cli() -> None:
    """Equations of a curve from the expansions of its regular 1-forms at a point.

    \b
    Exit codes: 0 done and verified, 1 not a curve or not verified,
                2 bad usage or unreadable input, 3 too few terms, 4 out of memory.
    """


for command in (*commands.COMMANDS, *maps.COMMANDS, experiment):
    cli.add_command(command)


@naming_flags()
def main(arguments: list[str] | None = None) -> None:
    """Run a command. A user's mistake ends in one message and an exit code."""
    atexit.register(gc.freeze)  # the last collection would take a tenth of a short command
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a label may not fit the terminal
    try:
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *_, **__: click.echo(
                f"warning: {message}", err=True
            )
            cli(arguments, prog_name="recon")
    except ReconError as error:
        click.echo(f"error: {error}", err=True)
        sys.exit(error.exit_code)
    except MemoryError:
        click.echo(f"error: {Stopped()}", err=True)
        sys.exit(Stopped.exit_code)
    except OSError as error:
        with suppress(OSError):
            click.echo(f"error: {error}", err=True)
        sys.exit(InputError.exit_code)
