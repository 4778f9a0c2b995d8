"""Making a Click command of a function whose parameters are `Annotated` with how to give them.

Typer does the same, but takes longer to import than `check` takes to run.
"""

import inspect
import math
from collections.abc import Callable, Iterator
from pathlib import Path
from types import NoneType, UnionType
from typing import Any, Literal, Union, get_args, get_origin

import click


class Option:
    """Without `flags`, the option is named after its parameter."""

    def __init__(
        self,
        *flags: str,
        help: str,
        metavar: str | None = None,
        min: float | None = None,
        max: float | None = None,
    ) -> None:
        self.flags, self.help, self.metavar, self.min, self.max = flags, help, metavar, min, max


class Argument(Option):
    """A parameter that is given by its place."""


class _Number(click.FloatRange):
    name = "number"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        if math.isnan(number := super().convert(value, param, ctx)):
            self.fail(f"{value} is not a number.", param, ctx)
        return number


class _Command(click.Command):
    arguments: list[tuple[str, str]]

    def format_arguments(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        """Nothing, since older versions of Click lack this step."""

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        if self.arguments:
            with formatter.section("Arguments"):
                formatter.write_dl(self.arguments)
        super().format_options(ctx, formatter)


def as_command(name: str, function: Callable[..., None]) -> click.Command:
    parameters = [*_parameters(function)]
    lists = {p.name for p in parameters if get_origin(_kind(p)) is list}

    def call(**given: Any) -> None:
        function(**given | {key: list(given[key]) or None for key in lists})

    params = [_parameter(parameter) for parameter in parameters]
    command = _Command(name, callback=call, params=params, help=function.__doc__)
    marks = [get_args(parameter.annotation)[1] for parameter in parameters]
    command.arguments = [(m.metavar or "", m.help) for m in marks if isinstance(m, Argument)]
    return command


def _parameters(function: Callable[..., None]) -> Iterator[inspect.Parameter]:
    """`**options: Unpack[Options]` stands for the keys of that TypedDict."""
    for own in inspect.signature(function).parameters.values():
        if own.kind is not own.VAR_KEYWORD:
            yield own
            continue
        for name, annotation in get_args(own.annotation)[0].__annotations__.items():
            yield inspect.Parameter(name, own.KEYWORD_ONLY, default=None, annotation=annotation)


def as_group(name: str, text: str, *functions: Callable[..., None]) -> click.Group:
    commands = [as_command(function.__name__, function) for function in functions]
    return Group(name, commands, help=text)


class Group(click.Group):
    """Lists its commands in the order given."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self.commands)


def _kind(parameter: inspect.Parameter) -> Any:
    """The parameter's type, less `| None`."""
    kind = get_args(parameter.annotation)[0]
    if get_origin(kind) in (Union, UnionType):
        (kind,) = (part for part in get_args(kind) if part is not NoneType)
    return kind


def _parameter(parameter: inspect.Parameter) -> click.Parameter:
    kind, mark = _kind(parameter), get_args(parameter.annotation)[1]
    many = get_origin(kind) is list
    settings: dict[str, Any] = {
        "type": _type(get_args(kind)[0] if many else kind, mark),
        "metavar": mark.metavar,
        "required": parameter.default is parameter.empty,
    }
    if not settings["required"] and parameter.default is not None:
        settings["default"] = parameter.default
    if isinstance(mark, Argument):
        return click.Argument([parameter.name], nargs=-1 if many else 1, **settings)
    flags = mark.flags or ["--" + parameter.name.replace("_", "-")]
    if kind is bool:
        return click.Option([*flags, parameter.name], is_flag=True, help=mark.help)
    return click.Option(
        [*flags, parameter.name], multiple=many, help=mark.help, show_default=True, **settings
    )


def _type(kind: Any, mark: Option) -> Any:
    if get_origin(kind) is Literal:
        return click.Choice(get_args(kind))
    if get_origin(kind) is tuple:
        return get_args(kind)
    if kind is Path:
        return click.Path(readable=False, path_type=Path)
    if kind in (int, float) and (mark.min, mark.max) != (None, None):
        limits: Any = mark.min, mark.max
        numbers = click.IntRange(*limits) if kind is int else _Number(*limits)
        numbers.name = "whole number" if kind is int else "number"
        return numbers
    return kind
