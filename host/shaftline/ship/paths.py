"""Ship-file keys as typed values. `keys.py` spells them all out, so that mypy finds a mistyped one."""

import typing
from typing import TYPE_CHECKING, Any, Generic, Self, TypeVar

from pydantic.fields import FieldInfo

from .section import Section

_Value = TypeVar("_Value", covariant=True)
_Entry = TypeVar("_Entry", bound="Keys", covariant=True)


class Key(str, Generic[_Value]):
    """A dotted key, as messages and results show it: `shaft.steel`, `channel[1].gauge_factor`."""

    declaration: FieldInfo

    @classmethod
    def declared(cls, path: str, declaration: FieldInfo) -> Self:
        key = cls(path)
        key.declaration = declaration
        return key

    def __reduce__(self) -> tuple[type[str], tuple[str]]:
        return str, (str(self),)  # another process needs only the text

    @property
    def default(self) -> _Value:
        notes = self.declaration.json_schema_extra
        assert isinstance(notes, dict) and "usual" in notes, f"{self} declares no default"
        return typing.cast(_Value, notes["usual"])


class ListKey(Key[list[Any]], Generic[_Entry]):
    """The key of a list of tables."""

    def entry(self, number: int) -> _Entry:
        """Entries count from 1."""
        return typing.cast(_Entry, Keys(f"{self}[{number}]", section_in(self.declaration.annotation) or Section))


class Keys:
    """The keys of one table, as attributes."""

    def __init__(self, path: str, section: type[Section]) -> None:
        self._path, self._section = path, section

    def __str__(self) -> str:
        return self._path

    if not TYPE_CHECKING:

        def __getattr__(self, name):
            if name.startswith("_") or name not in self._section.model_fields:
                raise AttributeError(name)
            declaration, path = self._section.model_fields[name], f"{self._path}.{name}".lstrip(".")
            if section := section_in(declaration.annotation):
                child = ListKey.declared(path, declaration) if is_list(declaration.annotation) else Keys(path, section)
            else:
                child = Key.declared(path, declaration)
            setattr(self, name, child)
            return child


def section_in(annotation: object) -> type[Section] | None:
    if isinstance(annotation, type) and issubclass(annotation, Section):
        return annotation
    return next(filter(None, map(section_in, typing.get_args(annotation))), None)


def is_list(annotation: object) -> bool:
    return typing.get_origin(annotation) is list or any(map(is_list, typing.get_args(annotation)))
