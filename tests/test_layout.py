"""What import-linter's layers leave open: circles within a folder, and who may import what."""

import ast
import re
from collections import Counter
from graphlib import TopologicalSorter
from importlib.util import resolve_name
from pathlib import Path

import lazyseries

ROOT = Path(__file__).parent.parent
MODULES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
    for package in ("lazyseries", "recon")
    for path in (ROOT / package).rglob("*.py")
}


def imports(module):
    """Each (module, name or None), wherever in the file it is imported."""
    path = MODULES[module]
    package = ".".join(path.parent.relative_to(ROOT).parts)
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from ((alias.name, None) for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            base = resolve_name("." * node.level + (node.module or ""), package)
            for alias in node.names:
                inner = f"{base}.{alias.name}"
                yield (inner, None) if inner in MODULES else (base, alias.name)


def test_there_is_no_import_circle():
    graph = {module: {name for name, _ in imports(module) if name in MODULES} for module in MODULES}
    assert len(list(TopologicalSorter(graph).static_order())) == len(MODULES)


def test_recon_uses_only_the_public_names_of_lazyseries():
    public = {m.__name__: m.__all__ for m in (lazyseries, lazyseries.rings, lazyseries.printing)}
    assert [
        (module, source, name)
        for module in MODULES
        for source, name in imports(module)
        if module.startswith("recon") and source.startswith("lazyseries")
        if source not in public or name not in (None, *public[source])
    ] == []


def test_the_architecture_page_names_files_that_exist():
    page = (ROOT / "docs" / "architecture.md").read_text(encoding="utf-8")
    files = [path.as_posix() for path in [*MODULES.values(), *(ROOT / "tests").rglob("*.py")]]
    named = re.findall(r"`([\w/]+\.py)`", page)
    assert [name for name in named if not any(f.endswith(f"/{name}") for f in files)] == []


def test_the_architecture_page_matches_the_tree():
    page = (ROOT / "docs" / "architecture.md").read_text(encoding="utf-8")
    for package in ("lazyseries", "recon", "recon.reading"):
        table = page.split(f"| In `{package.replace('.', '/')}/`")[1].split("\n\n")[0]
        listed = {
            n for row in table.splitlines()[2:] for n in re.findall(r"`(\w+)", row.split("|")[1])
        }
        present = {m.rpartition(".")[2] for m in MODULES if m.rpartition(".")[0] == package}
        assert listed == present - {"__main__"}


def test_a_folder_has_at_most_15_files():
    files = [*MODULES.values(), *(ROOT / "tests").rglob("*.py")]
    sizes = Counter(path.parent for path in files)
    assert [folder for folder, size in sizes.items() if size > 15] == []


def test_a_file_name_occurs_once_in_a_package():
    names = Counter((module.partition(".")[0], path.name) for module, path in MODULES.items())
    repeated = {name for (_, name), count in names.items() if count > 1}
    assert repeated <= {"find.py", "check.py", "key.py", "__init__.py"}
