"""The one strict converter, between plain mappings and attrs records annotated with kinds."""

from collections.abc import Callable, Mapping
from functools import cache, lru_cache
from typing import Annotated, Any, NamedTuple, TypeVar, get_args, get_origin

import attrs
from cattrs import Converter, ForbiddenExtraKeysError
from cattrs.fns import identity
from cattrs.gen import make_dict_structure_fn, make_dict_unstructure_fn, override

from events.kinds import Kind
from events.problems import FieldProblem, InvalidRecord, quoted, suggestion

R = TypeVar("R")

ENVELOPE = ("id", "posted_at", "supersedes", "note")

_MAX_PROBLEMS = 200  # of one record, after which it is read no further
_TEXTS_KEPT = 50_000
_CONVERTER = Converter(detailed_validation=False, forbid_extra_keys=True)


class FieldSpec(NamedTuple):
    kind: Kind
    required: bool


def _per_class(function: Callable[[type], R]) -> Callable[[type], R]:
    """functools.cache, typed so that mypy takes a class as its key."""
    return cache(function)


@_per_class
def fields_of(cls: type) -> dict[str, FieldSpec]:
    """A record's fields, with those that every event has last."""
    if any(isinstance(field.type, str) for field in attrs.fields(cls)):
        attrs.resolve_types(cls)  # its module postpones annotations
    fields = sorted(attrs.fields(cls), key=lambda field: field.name in ENVELOPE)
    return {f.name: FieldSpec(_kind_of(f.type), f.default is attrs.NOTHING) for f in fields}


def _kind_of(annotation: Any) -> Kind:
    if get_origin(annotation) is not Annotated:  # `Alias | None`
        annotation = get_args(annotation)[0]
    kind: Kind = annotation.__metadata__[0]
    return kind


def structure(cls: type[R], data: Mapping[str, Any]) -> R:
    """Builds a record, or raises InvalidRecord with every problem. A null is an absent field."""
    try:
        record: R = _reader(cls)(data)
    except (KeyError, TypeError, ValueError, ForbiddenExtraKeysError):
        return _structure_slowly(cls, data)
    return record


def structure_stored(cls: type[R], data: Mapping[str, Any]) -> R:
    """`structure` for what a log holds, which must open even if a value is past its limit."""
    try:
        return structure(cls, data)
    except InvalidRecord as error:
        specs = fields_of(cls)
        try:
            return cls(**{name: _stored(specs[name].kind, value) for name, value in data.items()})
        except (AttributeError, KeyError, TypeError, ValueError):
            raise error from None


@_per_class
def flat_reader(cls: type) -> Callable[[Mapping[str, Any]], Any] | None:
    """`structure` for many stored records, where no field holds a list or an object.

    It reads each distinct text once. Ask `structure_stored` why one was refused.
    """
    specs = fields_of(cls)
    if any(spec.kind.form in ("list", "object", "names") for spec in specs.values()):
        return None
    parsed = {name: _parsed_as(spec.kind) for name, spec in specs.items()}
    return lambda data: cls(**{name: parsed[name][value] for name, value in data.items()})


class _Parsed(dict[object, Any]):
    def __init__(self, kind: Kind) -> None:
        self._parse = kind.parse

    def __missing__(self, value: object) -> Any:
        parsed = self._parse(value)
        if len(self) >= _TEXTS_KEPT:
            self.clear()
        if type(value) is str:
            self[value] = parsed
        return parsed


_parsed_as = cache(_Parsed)


def _stored(kind: Kind, value: Any) -> Any:
    if kind.member and kind.form == "list" and isinstance(value, list):
        return tuple(structure_stored(kind.member, member) for member in value)
    return (kind.parse_stored or kind.parse)(value)


def unstructure(record: object) -> dict[str, Any]:
    """The stored form: the fields that have a value, with decimals and dates as text."""
    data: dict[str, Any] = _writer(type(record))(record)
    return data


@_per_class
def _reader(cls: type) -> Callable[..., Any]:
    hooks: dict[str, Any] = {
        name: override(struct_hook=_hook(spec.kind)) for name, spec in fields_of(cls).items()
    }
    return make_dict_structure_fn(cls, _CONVERTER, **hooks)


@cache
def _hook(kind: Kind) -> Callable[[Any, Any], Any]:
    # Feeds repeat the same few names and dates, so each text is read once.
    parse, remembered = kind.parse, lru_cache(maxsize=4096)(kind.parse)
    return lambda value, _: remembered(value) if type(value) is str else parse(value)


@_per_class
def _writer(cls: type) -> Callable[[Any], Any]:
    hooks: dict[str, Any] = {
        field.name: override(
            unstruct_hook=_dumper(fields_of(cls)[field.name].kind),
            omit_if_default=field.default is None,
        )
        for field in attrs.fields(cls)
    }
    return make_dict_unstructure_fn(cls, _CONVERTER, **hooks)


@cache
def _dumper(kind: Kind) -> Callable[[Any], Any]:
    if kind.dump is None:
        return identity  # which cattrs leaves out of the function that it writes
    return lru_cache(maxsize=4096)(kind.dump) if kind.form in ("date", "timestamp") else kind.dump


def _structure_slowly(cls: type[R], data: Mapping[str, Any]) -> R:
    specs = fields_of(cls)
    problems, values = [], {}
    for name, value in data.items():
        if name not in specs:
            hint = suggestion(str(name), specs) or f"; the fields are {', '.join(specs)}"
            problems.append(FieldProblem(str(name), f"is not a known field{hint}"))
        elif value is not None:
            try:
                values[name] = specs[name].kind.parse(value)
            except InvalidRecord as error:
                problems += [p._replace(field=f"{name}.{p.field}") for p in error.problems]
            except ValueError as error:
                problems.append(FieldProblem(name, f"{quoted(value)} {error}"))
        if len(problems) > _MAX_PROBLEMS:
            break
    problems += [
        FieldProblem(name, "is missing; give it a value")
        for name, spec in specs.items()
        if spec.required and data.get(name) is None
    ]
    if problems:
        raise InvalidRecord(*problems)
    return cls(**values)


def nested(cls: type) -> Kind:
    """The kind of a field that holds one record."""

    def parse(value: object) -> object:
        if not isinstance(value, Mapping):
            raise ValueError(f"is not an object with some of {', '.join(fields_of(cls))}")
        return structure(cls, value)

    return Kind("object", parse, unstructure, member=cls)


def structure_list(cls: type[R], value: object) -> tuple[R, ...]:
    if not isinstance(value, list | tuple) or not all(isinstance(v, Mapping) for v in value):
        raise ValueError(f"is not a list of objects with {', '.join(fields_of(cls))}")
    records, problems = [], []
    for index, member in enumerate(value):
        try:
            records.append(structure(cls, member))
        except InvalidRecord as error:
            problems += [problem._replace(position=index) for problem in error.problems]
        if len(problems) > _MAX_PROBLEMS:
            break
    if problems:
        raise InvalidRecord(*problems)
    return tuple(records)


def list_of(cls: type) -> Kind:
    """The kind of a field that holds a list of records."""
    return Kind(
        "list",
        lambda value: structure_list(cls, value),
        lambda records: [unstructure(record) for record in records],
        member=cls,
    )
