"""The site's configuration. The pages are plain Markdown, so what needs Sphinx is added here."""

import inspect
import re
from collections import Counter
from importlib import import_module

from recon.version import VERSION

project, release = "lazyseries", VERSION
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon", "sphinx_click"]
exclude_patterns = ["_build"]
html_theme, html_title, html_show_copyright = "furo", "lazyseries and recon", False
default_role = "code"
myst_enable_extensions, myst_heading_anchors = ["dollarmath"], 3
autodoc_member_order, autodoc_typehints = "bysource", "signature"
napoleon_use_ivar, python_maximum_signature_line_length = True, 88

COMMANDS = "\n```{eval-rst}\n.. click:: recon.cli.entry:cli\n   :prog: recon\n   :nested: full\n```"
LIBRARY = ["lazyseries", "lazyseries.rings", "lazyseries.printing"]
TASKS = {
    "Curves": "Curve ModularCurve CurvePoint CurveFunction CurveMorphism "
    "reconstruct modular map_between",
    "Inputs": "load loads from_forms example Expansions DecimalForms Source",
    "Plans": "plan Plan table Table",
    "Results and verification": "Result CurveMap load_result load_map verify verify_map "
    "Verification Obstructions CanonicalModel WeierstrassModel ConicCover LineModel ConicModel "
    "EllipticModel NormalModel",
    "Groups": "Group parents cusp_forms",
    "Batches and experiments": "batch BatchSummary sample Sample study Study sweep Sweep "
    "full_rank_terms",
    "Errors": "ReconError InputError TooFewTerms TooFewDigits NotACurve "
    "WrongCoefficient NotVerified",
}


def contents(index: str) -> str:
    """The sidebar: a group for each heading of the index, with the pages that it links to."""
    groups = re.findall(r"^## (.*)\n((?:(?!## ).*\n)*)", index, re.M)
    pages = [
        (title, re.findall(r"^\| \[.*?\]\(([\w-]+)\.md\)", text, re.M)) for title, text in groups
    ]
    return "".join(
        "\n```{toctree}\n:hidden:\n:caption: " + "\n".join([title, "", *names, "```\n"])
        for title, names in pages
    )


def entry(package: str, member: str) -> str:
    """The directive for a function or a class of these packages, and nothing for other values."""
    thing = getattr(import_module(package), member)
    if not getattr(thing, "__module__", "").startswith(("recon", "lazyseries")):
        return ""
    if inspect.isclass(thing):
        bases = "tuple, BaseException, ValueError, ArithmeticError"
        if member == "ModularCurve":  # what it inherits stands just above it
            bases += ", Curve"
        return (
            f".. autoclass:: {package}.{member}\n   :members:\n   :inherited-members: {bases}\n\n"
        )
    return f".. autofunction:: {package}.{member}\n\n" if inspect.isroutine(thing) else ""


def section(title: str, directives: str) -> str:
    return f"\n## {title}\n\n```{{eval-rst}}\n{directives}```\n"


def by_task() -> str:
    """The reference of `recon`, with a section for each task."""
    grouped = Counter(" ".join(TASKS.values()).split())
    public = Counter(import_module("recon").__all__)
    if wrong := sorted((grouped - public) + (public - grouped)):
        raise ValueError(f"TASKS must list each public name once, and no other: {wrong}")
    return "\n```{eval-rst}\n.. automodule:: recon\n```\n" + "".join(
        section(task, "".join(entry("recon", member) for member in members.split()))
        for task, members in TASKS.items()
    )


def by_name(name: str) -> str:
    """Each function, and then each class, in the `__all__` of a package of the library."""
    members = set(import_module(name).__all__)
    if name != "lazyseries":
        members -= set(import_module("lazyseries").__all__)
    ordered = sorted(members, key=lambda member: (member[0].isupper(), member))
    return section(name, f".. automodule:: {name}\n\n" + "".join(entry(name, m) for m in ordered))


def complete(app, page, source):
    if page == "index":
        source[0] += contents(source[0])
    elif page == "cli":
        source[0] += COMMANDS
    elif page == "python":
        source[0] += by_task()
    elif page == "python-series":
        source[0] += "".join(map(by_name, LIBRARY))


def skip_fields(app, what, name, thing, skip, options):
    """The class's own docstring describes a field of a named tuple."""
    return skip or (thing.__doc__ or "").startswith("Alias for field") or None


def setup(app):
    from pygments.lexers.python import PythonConsoleLexer

    app.add_lexer("sage", PythonConsoleLexer)
    app.connect("source-read", complete)
    app.connect("autodoc-skip-member", skip_fields)
