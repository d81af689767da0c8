"""YAML as plain data, with lines in its errors. PyYAML is imported on use, to start quickly."""

from pathlib import Path
from typing import Any

from ikspark import limits
from ikspark.errors import InputError, Place

_MOST_VALUES = 2_000_000  # once aliases are expanded


def yaml_text(data: Any) -> str:
    """Write plain data as YAML, with its keys in their order and short lists on one line."""
    import yaml

    return yaml.safe_dump(data, sort_keys=False, default_flow_style=None, allow_unicode=True)


def parse_yaml(text: str, file: Path | str) -> list[Any]:
    """Parse every document in the text. Tags that would build Python objects are refused."""
    import yaml

    try:
        for root in yaml.compose_all(text, yaml.SafeLoader):
            _check_size(root, file)
        return list(yaml.safe_load_all(text))
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else 1
        raise InputError(f"{file}, line {line}: malformed YAML ({error.problem}).") from None
    except RecursionError:
        raise InputError(f"{file}: it is nested over the limit of {limits.NESTING} deep.") from None
    except InputError:
        raise
    except (yaml.YAMLError, ValueError, KeyError, AttributeError) as error:  # bad tagged scalars
        raise InputError(f"{file}: malformed YAML ({' '.join(str(error).split())}).") from None


def _children(node: Any) -> list[Any]:
    if node.id == "mapping":
        return [part for pair in node.value for part in pair]
    return node.value if node.id == "sequence" else []


def _check_size(root: Any, file: Path | str) -> None:
    level, count = [root], 0
    for _ in range(limits.NESTING):
        count += sum(len(node.value) for node in level if node.id != "scalar")
        if count > _MOST_VALUES:
            raise InputError(f"{file}: its aliases expand to over {_MOST_VALUES} values.")
        level = [child for node in level for child in _children(node)]
    if level:
        raise RecursionError


def yaml_line_of(text: str, place: Place) -> int:
    """Return the line of the value at `place` in the first document, or of the nearest one."""
    import yaml

    node: Any = next(yaml.compose_all(text, yaml.SafeLoader), None)
    line = 0
    for key in place:
        if node is not None and node.id == "mapping":
            entries = {
                name.value: (name, value) for name, value in node.value if name.id == "scalar"
            }
        else:
            entries = (
                {index: (item, item) for index, item in enumerate(_children(node))} if node else {}
            )
        if key not in entries:
            break
        marked, node = entries[key]
        line = marked.start_mark.line
    return line + 1
