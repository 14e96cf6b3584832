"""Writes reference.md from the JSON Schema of case files: python3 docs/write_reference.py"""

import json
import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

Schema = dict[str, Any]

PAGE = Path(__file__).resolve().with_name("reference.md")
SCHEMA = PAGE.parent.parent / "orchestrator" / "share" / "case.schema.json"
DESCRIPTION = re.compile(
    r"(?P<meaning>.+?)(?: \[(?P<unit>[^]]+)\])?\.(?: Default: (?P<usual>.+)\.)?"
)

OPENING = """\
# Case reference

Every key of a [case](cases.md) or a [fluid file](fluids.md). A bare number is in the unit shown,
and a number may carry [another](input.md#units). Keys in **bold** are always required.
`mofette check CASE` prints the settings in force, and validates what depends on the mesh, the fluid
or other keys.

## Completion in an editor

`case.schema.json` is a JSON Schema (draft 7) of these keys. With it an editor completes keys and
choices, shows their meanings and flags unknown ones. Install the editor's support for
yaml-language-server (in VS Code, Red Hat's YAML extension), and begin the case with this line, as
`mofette init` does:

```yaml
# yaml-language-server: $schema=/usr/share/mofette/case.schema.json
```

| For | The schema is |
|---|---|
| another installation | `share/mofette/case.schema.json` below its prefix |
| a checkout | `orchestrator/share/case.schema.json`; a relative path starts at the case's folder |
| a fluid file | `fluid.schema.json`, in the same folder |

`docs/write_reference.py` writes this page from the schema, so make changes there.
"""


def target(root: Schema, reference: str) -> Schema:
    for step in reference.split("/")[1:]:
        root = root[step]
    return root


def forms(root: Schema, schema: Schema) -> Iterator[Schema]:
    """All that a key's value or its items may be, down to the next tables of keys."""
    yield schema
    if "properties" in schema:
        return
    if "$ref" in schema:
        yield from forms(root, target(root, schema["$ref"]))
    inner = [schema.get(word) for word in ("items", "additionalProperties", "else")]
    for part in (*schema.get("allOf", []), *schema.get("anyOf", []), *inner):
        if isinstance(part, dict):
            yield from forms(root, part)


def link(table: Schema) -> str:
    return f"[{table['title']}](#{table['title'].lower().replace(' ', '-')})"


def code(words: Iterable[str]) -> str:
    return ", ".join(f"`{word}`" for word in words)


def row(root: Schema, key: str, schema: Schema, required: bool) -> str:
    parts = DESCRIPTION.fullmatch(schema["description"])
    if not parts:
        raise ValueError(f"{key}: expected a description like 'Meaning [unit]. Default: value.'")
    meaning = parts["meaning"]
    choices = dict.fromkeys(word for form in forms(root, schema) for word in form.get("enum", []))
    tables = dict.fromkeys(link(form) for form in forms(root, schema) if "properties" in form)
    if choices:
        meaning += f". Takes {code(choices)}"
    if tables:
        meaning += f". See {', '.join(tables)}"
    name = f"**`{key}`**" if required else f"`{key}`"
    return f"| {name} | {parts['unit'] or ''} | {parts['usual'] or ''} | {meaning} |"


def section(root: Schema, table: Schema) -> str:
    page = table["x-page"]
    lines = [f"## {table['title']}", "", f"Explained in [{page.partition('#')[0]}]({page}).", ""]
    lines += ["| Key | Unit | Default | Meaning |", "|---|---|---|---|"]
    borrowed: dict[str, list[str]] = {}
    for key, schema in table["properties"].items():
        if "$ref" in schema:
            owner = target(root, schema["$ref"].partition("/properties/")[0])
            borrowed.setdefault(link(owner), []).append(key)
        else:
            lines.append(row(root, key, schema, key in table.get("required", [])))
    lines += [f"| {code(keys)} | | | As in {owner} |" for owner, keys in borrowed.items()]
    return "\n".join(lines).replace("|  ", "| ") + "\n"


def reference(root: Schema) -> str:
    tables = [root, *(part for part in root["definitions"].values() if "properties" in part)]
    return "\n".join([OPENING, *(section(root, table) for table in tables)])


if __name__ == "__main__":
    PAGE.write_text(reference(json.loads(SCHEMA.read_text())))
