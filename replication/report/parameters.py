"""Notebook parameters that arrive as text, read without YAML's surprises."""

from typing import Any

import yaml

from replication.errors import ReplicationError

_SWITCH = dict.fromkeys(["true", "yes", "on", "1"], True)
_SWITCH |= dict.fromkeys(["false", "no", "off", "0"], False)
_WORDS = {"true": True, "false": False, "null": None, "True": True, "False": False}


def like(name: str, value: object, example: object) -> Any:
    """The parameter ``value`` as the kind of value that ``example`` is.

    Lists and mappings are written in YAML. Inside them, a word such as ``NO``, a date or a code
    such as ``010`` stays as it was typed.
    """
    if isinstance(example, str):
        return str(value)
    read = value
    if isinstance(example, bool):
        read = _SWITCH.get(str(value).strip().lower(), value)
    elif isinstance(value, str):
        try:
            read = _plain(yaml.compose(value), exact=isinstance(example, dict | list))
        except yaml.YAMLError:
            read = value
    kinds = (int, float) if isinstance(example, float) else (type(example),)
    if example is not None and type(read) not in kinds:
        raise ReplicationError(f"-p {name} takes a value like {example!r}, not {value!r}.")
    return read


def _plain(node: yaml.Node | None, exact: bool) -> Any:
    """A node's value. If ``exact``, text is a number only where the number prints the same."""
    if isinstance(node, yaml.MappingNode):
        return {str(key.value): _plain(value, exact) for key, value in node.value}
    if isinstance(node, yaml.SequenceNode):
        return [_plain(item, exact) for item in node.value]
    if node is None or getattr(node, "style", None):  # nothing, or text in quotes
        return node and node.value
    for kind in (int, float):
        try:
            number = kind(node.value)
        except ValueError:
            continue
        if number - number == 0 and (not exact or str(number) == node.value):
            return number
    return _WORDS.get(node.value, node.value)
