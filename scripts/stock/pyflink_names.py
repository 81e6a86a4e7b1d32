"""Prints, as JSON, the modules of the PyFlink wheel in a folder, each with the names that it binds. Nothing is imported."""
import ast
import json
import pathlib
import sys


def bound(statements):
    for node in statements:
        if isinstance(node, (ast.FunctionDef, ast.AsyncFunctionDef, ast.ClassDef)):
            yield node.name
        elif isinstance(node, (ast.Import, ast.ImportFrom)):
            yield from (alias.asname or alias.name.split(".")[0] for alias in node.names)
        elif isinstance(node, ast.Name):
            yield node.id
        else:
            yield from bound(ast.iter_child_nodes(node))


def set_from_elsewhere(tree):
    for node in ast.walk(tree):
        if isinstance(node, ast.Call) and getattr(node.func, "id", None) == "setattr":
            if isinstance(node.args[1], ast.Constant):
                yield node.args[1].value


root = pathlib.Path(sys.argv[1])
modules = {}
for file in sorted((root / "pyflink").rglob("*.py")):
    parts = [part for part in file.relative_to(root).with_suffix("").parts if part != "__init__"]
    tree = ast.parse(file.read_bytes())
    names = {*bound(tree.body), *set_from_elsewhere(tree)}
    modules[".".join(parts)] = None if names & {"*", "__getattr__"} else sorted(names)
print(json.dumps(modules))
