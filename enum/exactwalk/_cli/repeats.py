"""A warning for an option that takes one value and is given several."""

import click

from exactwalk_model.errors import quoted, warn


class Subcommands(click.Group):
    """Looks through the arguments of whichever subcommand is run, since click keeps an option's last value silently."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        """Keeps the subcommands in their own order, the common ones first; click would sort them."""
        return list(self.commands)

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        name, command, arguments = super().resolve_command(ctx, args)
        if command:
            _warn_of_repeats(command, arguments)
        return name, command, arguments


def _warn_of_repeats(command: click.Command, arguments: list[str]) -> None:
    """Reads the arguments for a command with the same options, each of which keeps all its values."""
    valued = [option for option in command.params if isinstance(option, click.Option) and not option.is_flag]
    if all(sum(argument.startswith(tuple(option.opts)) for argument in arguments) < 2 for option in valued):
        return  # None can be there twice, and the second command takes longer to make than this to see.
    keeping = [click.Option(option.opts, multiple=True) for option in valued]
    reader = click.Command(command.name, params=[*keeping], add_help_option=False)
    found = reader.make_context(command.name, list(arguments), resilient_parsing=True, ignore_unknown_options=True)
    for option, twin in zip(valued, keeping, strict=True):
        values = list(found.params.get(str(twin.name)) or [])
        if len(set(values)) > 1 and not option.multiple:
            spelling = max(option.opts, key=len)
            warn(f"{spelling} is given more than once, and only the last counts: {quoted(values[-1])}")
