"""What a script's rings and names stand for, and the values of expressions in them."""

from __future__ import annotations

from collections import ChainMap
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import suppress

from flint import fmpq, fmpz, fmpz_poly

from ... import limits
from ...errors import InputError
from .context import Context
from .statements import CLOSING, OPENING, Statement, call, list_parts, partners
from .sums import Exponent, Parsed, Terms
from .syntax import Token, parse_tokens, tokenize

_RATIONAL = ("Rationals", "RationalField", "Integers", "IntegerRing")
_SERIES_RINGS = ("PowerSeriesRing", "LaurentSeriesRing", "PuiseuxSeriesRing")
_RINGS = (*_SERIES_RINGS, "PolynomialRing")
_FIELDS = ("NumberField", "QuadraticField", "CyclotomicField", "ext")
_LONGEST_CONSTRUCTOR = 5000  # tokens, so that reading takes linear time


class Scope:
    """The names that a script has given so far."""

    def __init__(self, context: Context) -> None:
        self.context = context
        self.values: dict[str, Parsed | InputError] = {}
        self.rings = {"QQ", "ZZ"}
        self.exact = {"QQ", "ZZ", "O", "Mod"}  # names known to involve only Q and number fields
        self.variables = {"q"}  # of series
        self.generators: dict[str, Parsed | InputError] = {}  # of fields, for printed series
        self._spelt_out: dict[str, str] = {}  # the generators of fields, by their constructors
        self._unnamed = 0  # how many of those fields have no name

    def forget(self, name: str) -> None:
        self._spelt_out.clear()
        self.values.pop(name, None)
        self.values.pop(f"{name}.1", None)
        self.rings.discard(name)
        self.exact -= {name, f"{name}.1"}

    def is_exact(self, tokens: Sequence[Token]) -> bool:
        """Whether all names are known to lie over Q. Integers(7) does not."""
        return all(
            token.text in self.exact
            or token.text in _RINGS
            or (token.text in _RATIONAL and [t.kind for t in tokens[i + 1 : i + 3]] == ["(", ")"])
            for i, token in enumerate(tokens)
            if token.kind == "name"
        )

    def declare(self, statement: Statement) -> bool:
        """Take in the statement if it names a ring or a generator."""
        target, body = statement.target, _without_where(statement.body)
        ring = target[0].text
        names = [token.text for token in target[2:] if token.kind == "name"]
        names = names if target[-2].kind == ">" else []
        function, arguments = call(body)
        if function == "Polynomial" and len(names) == 1:
            return self._declare_polynomial(ring, names[0], body)
        kinds = [token.kind for token in body]
        brackets = kinds[:2] == ["name", "["] and body[0].text in self.rings  # Sage's QQ[[]]
        alias = len(body) == 1 and body[0].text in self.rings
        if not (names or brackets or alias or function in (*_RATIONAL, *_RINGS, *_FIELDS)):
            return False
        if not names and (function or brackets):
            names = _quoted_names(body)
        base = arguments[0] if function in _RINGS else body[:1] if brackets else body
        name = names[0] if len(names) == 1 else f"{ring}.1"
        modulus = self._modulus(function, arguments, name, magma=target[-1].text == ":=")
        exact = self.is_exact(base) if modulus is None else True
        value = self.values.get(f"{body[0].text}.1") if alias else None
        if value is None:
            value = _variable(name, modulus)
        for old in (ring, *names):
            self.forget(old)
        self.rings.add(ring)
        self.values[name] = self.values[f"{ring}.1"] = value
        if exact:
            self.exact |= {ring, name, f"{ring}.1"}
        if function in _SERIES_RINGS or (brackets and kinds[2:3] == ["["]):
            self.variables |= {name, f"{ring}.1"}
        if modulus and self.generators.setdefault(name, value) != value:
            self.generators[name] = InputError(
                f"line {statement.line}: {name} is declared again, in another field, so the "
                "printed series may lie in either: delete the declaration that is not meant"
            )
        return True

    def _declare_polynomial(self, name: str, variable: str, body: list[Token]) -> bool:
        """Take in Magma's `f<x> := Polynomial(F, [...])`, which names both f and x."""
        value: Parsed | InputError
        self.forget(variable)
        try:
            value = self.evaluate(body, f"line {{line}}, {name}", variable=variable)
        except InputError as error:
            value = error.with_traceback(None)
        self.forget(name)
        self.values[name] = value
        return True

    def _modulus(
        self, function: str, arguments: list[list[Token]], name: str, magma: bool
    ) -> Terms | None:
        """The polynomial of a field's generator, or None if the script does not spell it out."""
        if function not in _FIELDS:
            return None
        given = arguments[-1 if function == "ext" else 0]
        if function == "ext" and not self.is_exact(arguments[0]):
            return None
        with suppress(InputError):
            parsed = self.evaluate(given, "")
            if parsed.o_term or parsed.moduli:
                return None
            if function in ("NumberField", "ext"):
                powers = _by_degree(parsed.terms)
                if len(parsed.variables()) != 1 or _is_a_name(parsed.terms):
                    return None
            elif parsed.terms.keys() == {()} and parsed.terms[()].height_bits() < 64:
                powers = dict(enumerate(self._polynomial(function, parsed.terms[()], magma)))
            else:
                return None
            if name in (f"zeta{given[0].text}", f"zeta_{given[0].text}") and "Cyclo" in function:
                return {}  # the name says it all, and lets other roots of unity join it
            return {((name, e),) if e else (): fmpq(c) for e, c in powers.items() if c} or None
        return None

    def _polynomial(self, function: str, n: fmpq, magma: bool) -> list[fmpq]:
        if not self.context.budget.charge(20_000):
            return []
        if function == "QuadraticField":
            if magma:  # whose generator is the root of the squarefree part. Sage's is that of n.
                for p, e in n.numer().factor():
                    n /= p ** (e - e % 2)
            return [-n, fmpq(0), fmpq(1)]
        if n.denom() != 1 or n < 1 or fmpz(n.numer()).euler_phi() > limits.FIELD_DEGREE:
            return []
        return [fmpq(c) for c in fmpz_poly.cyclotomic(int(n.numer())).coeffs()]

    def evaluate(
        self,
        tokens: Sequence[Token],
        place: str,
        unknown: Collection[str] = (),
        variable: str = "$.1",
    ) -> Parsed:
        """The value of an expression, in which the `unknown` names stay variables.

        A `Polynomial([...])` is one in `variable`.
        """
        function, arguments = call(tokens)
        if function == "Polynomial" and (parts := list_parts(arguments[-1])):
            tokens = [t for k, c in enumerate(parts[1]) for t in _term(c, variable, k, tokens[0])]
        values = ChainMap({name: _variable(name) for name in unknown}, self.values)
        return parse_tokens(list(self.arithmetic(tokens)), place, self.context, values)

    def arithmetic(self, tokens: Sequence[Token]) -> Iterator[Token]:
        """The tokens without coercions, with R![a, b] as a + b*R.1, and with f[1] as one name."""
        closes = partners(tokens)
        opened: list[tuple[str, int] | None] = []  # of R![...]: its variable and the next power
        skip, generator = 0, ""
        for i, token in enumerate(tokens):
            if i < skip:
                continue
            kinds = [t.kind for t in tokens[i : i + 5]]
            if after := self._past_structure(tokens, i, closes, "!"):
                skip = after
                listed = skip < len(tokens) and tokens[skip].kind == "["
                generator = self._generator_of(tokens[i : after - 1]) if listed else ""
            elif kinds[:2] == ["name", "("] and token.text in self.rings and token.text != "O":
                continue
            elif kinds[:4] == ["name", "[", "number", "]"]:
                name, skip = f"{token.text}[{tokens[i + 2].text}]", i + 4
                if name not in self.values:
                    skip = 0
                yield token._replace(text=name) if skip else token
            elif kinds == ["name", ".", "name", "(", ")"] and tokens[i + 2].text == "gen":
                skip = i + 5
                yield token._replace(text=f"{token.text}.1")
            elif generator:
                opened.append((generator, 0))
                generator, skip = "", self._past_structure(tokens, i + 1, closes, "|")
                yield from _at(token, "((")
            elif opened and opened[-1] and token.kind in (",", "]"):
                variable, k = opened[-1]
                opened[-1:] = [(variable, k + 1)] if token.kind == "," else []
                yield from _at(token, f")*{variable}^{k}" + ("+(" if token.kind == "," else ")"))
            else:
                if token.kind in OPENING:
                    opened.append(None)
                elif token.kind in CLOSING and opened:
                    opened.pop()
                yield token

    def _past_structure(
        self, tokens: Sequence[Token], start: int, closes: Mapping[int, int], sign: str
    ) -> int:
        """The position after the `sign`, if it follows a ring that begins at `start`, or else 0."""
        first, second, *_ = *(token.text for token in tokens[start : start + 2]), "", ""
        if first == "ext" and second == "<":
            ahead = range(start, min(start + _LONGEST_CONSTRUCTOR, len(tokens)))
            end = next((k for k in ahead if tokens[k].kind == ">"), start)
        elif first == "(" and (second in self.rings or second in (*_RATIONAL, *_RINGS, *_FIELDS)):
            end = closes.get(start, start)
        elif first and tokens[start].kind == "name":
            end = closes.get(start + 1, start)
        else:
            return 0
        return end + 2 if end + 1 < len(tokens) and tokens[end + 1].kind == sign else 0

    def _generator_of(self, structure: Sequence[Token]) -> str:
        """The name of the generator of a ring, or of a field that is spelt out. "" if unknown."""
        ring = [token for token in structure if token.kind != "\n"]
        ring = _without_where(ring[1:-1] if ring[0].kind == "(" else ring)
        if len(ring) == 1:
            return f"{ring[0].text}.1" if ring[0].text in self.rings else ""
        if any(token.kind == "!" or token.text == "Sparse" for token in ring):
            return ""  # a sparse cyclotomic field has another basis
        if (text := " ".join(token.text for token in ring)) not in self._spelt_out:
            self._spelt_out[text] = self._name_field(*call(ring))
        return self._spelt_out[text]

    def _name_field(self, function: str, arguments: list[list[Token]]) -> str:
        """The generator of an equal field that has a name, or else a new name."""
        name = f"field{self._unnamed + 1}.1"
        if not (modulus := self._modulus(function, arguments, name, magma=True)):
            return ""
        for known, value in self.generators.items():
            declared = value.moduli if isinstance(value, Parsed) else []
            current = self.values.get(known) == value
            if current and list(map(_by_degree, declared)) == [_by_degree(modulus)]:
                return known
        if function == "CyclotomicField" and [t.kind for t in arguments[0]] == ["number"]:
            return f"zeta_{arguments[0][0].text}"  # so that other roots of unity can join it
        self._unnamed += 1
        self.values[name] = self.generators[name] = _variable(name, modulus)
        return name


def _by_degree(polynomial: Terms) -> dict[Exponent, fmpq]:
    return {m[0][1] if m else 0: c for m, c in polynomial.items()}


def _variable(name: str, modulus: Terms | None = None) -> Parsed | InputError:
    return Parsed({((name, 1),): fmpq(1)}, None, [modulus] if modulus else [], frozenset())


def _is_a_name(terms: Terms) -> bool:
    """Whether a field's polynomial is only the name of one that the script does not spell out."""
    return len(terms) == 1 and not any(name in ("x", "$.1") for m in terms for name, _ in m)


def _without_where(body: list[Token]) -> list[Token]:
    """Magma's `... where K is RationalField()`, with the value in place of the name."""
    texts = [token.text for token in body]
    if "where" not in texts:
        return body
    at = texts.index("where")
    clause, value = texts[at + 1 : at + 3], body[at + 3 :]
    if clause[1:] not in (["is"], [":="]) or call(value)[0] not in _RATIONAL or len(value) > 3:
        return body
    return [t for token in body[:at] for t in (value if token.text == clause[0] else [token])]


def _quoted_names(body: Sequence[Token]) -> list[str]:
    """The generator's name in Sage's NumberField(f, 'a') or QQ[['q']]."""
    for i, token in enumerate(body):
        if token.kind == "string" and token.text[1:-1].isidentifier():
            return [token.text[1:-1]]
        if [t.kind for t in body[i : i + 3]] == ["'", "name", "'"]:
            return [body[i + 1].text]
    return []


def _term(coefficient: Sequence[Token], variable: str, k: int, place: Token) -> list[Token]:
    return [*_at(place, "+("), *coefficient, *_at(place, f")*{variable}^{k}")]


def _at(place: Token, text: str) -> list[Token]:
    return [token._replace(line=place.line) for token in tokenize(text)]
