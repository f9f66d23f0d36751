"""A plane curve from text, a file, or an object of Sage."""

from __future__ import annotations

import os
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from flint import fmpq_mpoly, fmpz_mpoly

from ... import limits
from ...algebra.polynomial_rings import GROUND_FIELD_VARIABLE, Ring
from ...errors import InputError, excerpt
from ...geometry.birational import PlaneCurve
from ..decoding import find_object, plain, read_file
from ..foreign_rings import is_of_sage_class, refuse_foreign_declaration
from ..text.context import Context, Guess
from ..text.declarations import Scope
from ..text.statements import Statement, call, split, statements
from ..text.sums import Parsed, by_exponents
from ..text.syntax import Token, tokenize
from ..text.transcripts import source_lines, with_commands
from .given_fields import Coefficients, infer_field, read_field, renamed

_PLACE = "the equation"
_PRINTED_CURVE = re.compile(r"\bCurve\s+over\s(.*?)\sdefined\s+by\s(.*)", re.DOTALL)
_PRINTED_FIELD = re.compile(r"defining\s+polynomial\s(.*?)(?:\swith\s|\sover\s|$)", re.DOTALL)
_FILE_NAME = re.compile(r"\S*\.(txt|json|m|magma|sage|gp|py)")
_EQUALS = ("=", "==", "eq")


def read_equation(given: Any, field: Any, notes: list[str]) -> PlaneCurve:
    """The curve of an affine or homogeneous equation. What was inferred is added to `notes`."""
    if _names_file(given):
        given = read_file(Path(given))
    elif not isinstance(given, str):
        given, own = _printed(given)
        field = own if field is None else field
    if given.lstrip().startswith("{") and (document := find_object(given)):
        given, field = document.get("equation"), document.get("field") if field is None else field
        if not isinstance(given, str):
            raise InputError('the JSON of a plane curve has its "equation" as text')
    return equation_in(given, field, notes)


def equation_in(text: str, field: Any, notes: list[str]) -> PlaneCurve:
    """The same for text, which is never taken for the name of a file."""
    text = plain(text)
    refuse_foreign_declaration(text)
    if printed := _PRINTED_CURVE.search(text):
        text = " ".join(printed[2].split())
        if field is None and (stated := _PRINTED_FIELD.search(printed[1])):
            generator = re.search(r"Field in (\w+)", printed[1])
            field = renamed(read_field(stated[1]), generator[1] if generator else "$.1")
    context = Context()
    context.budget.allow(len(text))
    parsed = _last_equation(with_commands(source_lines(text)), context)
    if parsed.o_term:
        raise InputError("an equation is a polynomial, and has no O-term")
    K = None if field is None else read_field(field)
    generators = {name for modulus in parsed.moduli for m in modulus for name, _ in m}
    if K is not None and K.degree > 1 and K.variable not in "xy":
        generators.add(K.variable)
    coordinates = _coordinates(parsed, generators, notes)
    names = parsed.variables() - set(coordinates)
    if K is None:
        K = infer_field(names, parsed.moduli, context, notes, takes_families=False)
    reader = Coefficients(K, names, parsed.moduli, context, notes)
    ring = Ring(renamed(K, GROUND_FIELD_VARIABLE) if K.degree > 1 else K, "xy")
    terms: dict[Any, Any] = {}
    for e, part in by_exponents(parsed.terms, coordinates).items():
        if not all(isinstance(k, int) and k >= 0 for k in e):
            raise InputError("the equation has a negative or fractional power: clear those")
        limits.require_within(int(sum(e)), limits.PLANE_DEGREE, "the degree of the equation")
        vector = reader.element(part, _PLACE)
        if any(vector):
            terms[e] = ring.field(vector) if K.degree > 1 else vector[0]
    if not any(map(any, terms)):
        raise InputError("the equation is constant, so it defines no curve")
    if len(coordinates) == 3:
        terms = _affine(terms, coordinates)
    return PlaneCurve(ring, ring.make(terms.items()))


def _names_file(given: Any) -> bool:
    if not isinstance(given, str):
        return isinstance(given, os.PathLike)
    if "\n" in given:
        return False
    return given == "-" or os.path.isfile(given) or bool(_FILE_NAME.fullmatch(given))


def _printed(given: Any) -> tuple[str, Any]:
    """The text of a polynomial or a curve, and its field if it has one."""
    if isinstance(given, fmpq_mpoly | fmpz_mpoly) or type(given).__name__ == "Gen":
        return str(given), None
    if is_of_sage_class(given, "AlgebraicScheme_subscheme"):
        polynomials = given.defining_polynomials()
        if len(polynomials) != 1 or given.ambient_space().dimension_relative() != 2:
            raise InputError("the curve must lie in a plane, and have one equation")
        given = polynomials[0]
    if is_of_sage_class(given, "MPolynomial"):
        return str(given), given.base_ring().fraction_field()
    if is_of_sage_class(given, "Expression"):
        return str(given), None
    found = excerpt(type(given).__name__)
    raise InputError(f"an equation is text, a file, or a polynomial or curve of Sage, not {found}")


def _last_equation(text: str, context: Context) -> Parsed:
    """The last curve that a script makes, or else its last polynomial."""
    scope = Scope(context)
    found: Parsed | InputError = InputError("there is no equation")
    bare = 0
    for statement in statements(list(tokenize(text))):
        name, body = _assignment(statement)
        function, arguments = call(body)
        if function == "Curve" and arguments:
            return _value(scope, arguments[-1])
        if function == "var" or not body or (name and scope.declare(statement)):
            continue
        if statement.in_block or statement.in_function:
            raise InputError(f"line {statement.line}: loops and functions are not run")
        if not name and (bare := bare + 1) > 1:
            raise InputError(f"line {statement.line}: a plane curve has only one equation")
        try:
            found = _value(scope, body)
        except InputError as error:
            found = error
        if name:
            scope.values[name] = found
    if isinstance(found, InputError):
        raise found
    return found


def _assignment(statement: Statement) -> tuple[str, list[Token]]:
    """The name that is assigned to, and the value. An equation such as y = x^2 has no name."""
    target = [token.text for token in statement.target]
    if "<" in target or ":=" in target or (len(target) == 2 and target[0] not in "xyzXYZ"):
        return target[0], statement.body
    return "", [*statement.target, *statement.body]


def _value(scope: Scope, tokens: Sequence[Token]) -> Parsed:
    """A polynomial, or the difference of the two sides of an equation."""
    tokens = [t._replace(kind="=", text="=") if t.text in _EQUALS else t for t in tokens]
    if len(tokens) > 2 and (tokens[0].kind, tokens[-1].kind) == ("[", "]"):
        tokens = tokens[1:-1]
    sides = [side for side in split(tokens, "=") if side]
    if len(sides) == 2:
        minus, opening, closing = (t._replace(line=tokens[0].line) for t in tokenize("-()"))
        tokens = [*sides[0], minus, opening, *sides[1], closing]
    return scope.evaluate(tokens, _PLACE)


def _coordinates(parsed: Parsed, generators: set[str], notes: list[str]) -> Sequence[str]:
    names = parsed.variables() - generators
    for x, y, z in ("xyz", "XYZ"):
        if names & {x, y}:
            return (x, y, z) if z in names else (x, y)
    if not names:
        return "x", "y"
    if len(names) not in (2, 3):
        raise InputError("expected a polynomial in x and y, or a form in x, y and z")
    shown = ", ".join(map(excerpt, sorted(names)))
    notes.append(Guess(f"the coordinates were taken in the order {shown}"))
    return sorted(names)


def _affine(terms: dict[Any, Any], names: Sequence[str]) -> dict[Any, Any]:
    z = excerpt(names[2])
    if len(set(map(sum, terms))) > 1:
        raise InputError(
            f"an equation in three variables must be homogeneous. If {z} is a number, "
            "give its polynomial with --field"
        )
    if all(e[2] for e in terms):
        raise InputError(f"the equation has the factor {z}, the line at infinity")
    return {e[:2]: c for e, c in terms.items()}
