"""Writes the library's reference from the signatures and docstrings of what `dspcore` exports."""

import ast
import inspect
import textwrap
from pathlib import Path

import dspcore

PATH = Path(__file__).parents[1] / "docs" / "library-reference.md"
_HEAD = """# Reference of dspcore

`./run reference` writes this page from the docstrings, so change those instead.
[The library](library.md) is the introduction. The examples assume `from dspcore import *`."""


def _source(thing):
    return textwrap.dedent(inspect.getsource(thing))


def _signature(function, name):
    """Return it as the source writes it, which is the same in every version of Python."""
    (node,) = ast.parse(_source(function)).body
    node.args.args = [one for one in node.args.args if one.arg not in ("self", "cls")]
    arguments = ast.unparse(node.args)
    returns = ast.unparse(node.returns)
    return f"{name}({arguments})" + f" -> {returns}" * (returns != "None")


def _markdown(docstring):
    """Put the paragraphs that are examples into code blocks."""
    paragraphs = (docstring or "").split("\n\n")
    return [f"```pycon\n{one}\n```" if one.startswith(">>>") else one for one in paragraphs]


def _members(kind):
    """Yield the declaration and the description of each public field, property and method."""
    lines = _source(kind).splitlines()
    for node in ast.parse(_source(kind)).body[0].body:
        if isinstance(node, ast.AnnAssign):
            default = f" = {ast.unparse(node.value)}" if node.value else ""
            comment = lines[node.end_lineno - 1].partition("  # ")[2]
            yield f"{node.target.id}: {ast.unparse(node.annotation)}{default}", comment
        elif isinstance(node, ast.FunctionDef):
            words = " ".join((ast.get_docstring(node) or "").partition(">>>")[0].split())
            if any("property" in ast.unparse(one) for one in node.decorator_list):
                yield f"{node.name}: {ast.unparse(node.returns)}", words
            else:
                name = kind.__name__ if node.name == "__init__" else node.name
                yield _signature(getattr(kind, node.name), name), words


def _section(name):
    thing = getattr(dspcore, name)
    text = _markdown(inspect.getdoc(thing))
    if not inspect.isclass(thing):
        return [f"## {name}", f"`{_signature(thing, name)}`", *text]
    members = [(code, words) for code, words in _members(thing) if not code.startswith("_")]
    items = [f"- `{code}`" + f": {words}" * bool(words) for code, words in members]
    return [f"## {name}", *text, "\n".join(items)]


def reference():
    names = sorted(dspcore.__all__, key=str.lower)
    contents = ", ".join(f"[{name}](#{name.lower()})" for name in names) + "."
    sections = (paragraph for name in names for paragraph in _section(name))
    return "\n\n".join(filter(None, [_HEAD, contents, *sections])) + "\n"


if __name__ == "__main__":
    PATH.write_text(reference(), "utf-8")
