"""On Windows, expands the arguments that are paths. click would expand every argument."""

from itertools import chain
from typing import Any

import click

from ledger import windows


class _ExpandedPath(click.ParamType):  # type: ignore[type-arg,unused-ignore]
    def __init__(self, plain: click.Path, *, many: bool) -> None:
        self.name, self.plain, self.many = plain.name, plain, many

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        paths = [self.plain.convert(word, param, ctx) for word in windows.expanded(str(value))]
        if self.many:
            return paths
        if len(paths) > 1:
            self.fail(f"{value} matches {len(paths)} files; name one", param, ctx)
        return paths[0]


def expand_paths(command: click.Command) -> None:
    """Applies to every parameter of type click.Path, here and in the subcommands."""
    if not windows.IS_WINDOWS:
        return
    for param in command.params:
        if isinstance(param.type, click.Path):
            many = param.multiple or param.nargs == -1
            param.type = _ExpandedPath(param.type, many=many)
            if many:
                _flatten(param)
    for subcommand in command.commands.values() if isinstance(command, click.Group) else ():
        expand_paths(subcommand)


def _flatten(param: click.Parameter) -> None:
    own = param.callback

    def callback(ctx: click.Context, param: click.Parameter, lists: Any) -> Any:
        paths = tuple(chain.from_iterable(lists))
        return own(ctx, param, paths) if own else paths

    param.callback = callback
