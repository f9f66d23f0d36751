"""A parser for polynomials and series as Magma, Sage and PARI/GP print them.

It gives sparse sums over Q in whatever variables occur. Which one is q is decided elsewhere.
All work is charged to a budget that grows with the text, so reading takes linear time.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from hashlib import sha256
from typing import NamedTuple, NoReturn, TypeAlias

from flint import fmpq, fmpz

from ... import limits
from ...errors import InputError, excerpt
from ..decoding import plain
from ..foreign_rings import RING_REASON
from .context import Context
from .sums import DIVISOR, Exponent, Monomial, OTerm, Parsed, Terms

FLOAT_REASON = "is a float, and rounded numbers determine no curve: write an integer or a fraction"
P_ADIC_REASON = f"ends a p-adic number, and {RING_REASON}"
BREAK = "\u2028"  # ends a line as typeset, and not a line of the file
_SYNONYMS = {"**": "^", "[*": "[", "*]": "]", "\\[": "[", ":=": "=", "\u2026": "...", BREAK: "\n"}
_UNKNOWN = "?"  # begins the name of the series that an O-term inside an expression stands for
_MAX_VARIABLES = 2 * limits.GENUS
LETTER = "[A-Za-z_\u0391-\u03c9]"  # Latin or Greek
GREEK = (
    "alpha|beta|gamma|delta|epsilon|zeta|eta|theta|iota|kappa|lambda|mu|nu|xi|rho|sigma|tau|phi|"
    "chi|psi|omega"
)
# What may be a factor with no * before it. A longer name is more likely a word.
SYMBOL = re.compile(rf"(?:{GREEK}|Mod|{LETTER}{{1,2}})(?![A-Za-z])")
_TOKEN = re.compile(
    rf"""[^\S\n]*+(?:
      (?P<float>(?:[0-9]++\.(?!\.)[0-9]*+|\.[0-9]++)(?:[ ]?[eE][-+]?[0-9]++)?
        | [0-9]++[eE][-+]?[0-9]++)
    | (?P<number>[0-9]++)
    | (?P<name>zeta\([0-9]++\)_[0-9]++|(?:\$|{LETTER}\w*+)\.[0-9]++|{LETTER}\w*+)
    | (?P<string>"[^"\n]*+")
    | (?P<sign>\*\*|:=|==|\[\*|\*\]|\\\[|\\[A-Za-z]++|\.\.\.?|\n|\S)
    )""",
    re.VERBOSE | re.ASCII,
)


# Sage's symbolic O-term. In Magma, Order(G) is something else.
SAGE_O_TERM = re.compile(r"\bOrder(?=\s*+\(\s*+(?:q\s*+\)|1\s*+\)|\w++\s*+(?:\^|\*\*)\s*+[-(0-9]))")


class Token(NamedTuple):
    kind: str  # float, number, name, string, or the sign itself
    text: str
    line: int
    spaced: bool  # whether a space comes before it


def tokenize(text: str) -> Iterator[Token]:
    line = 1
    for match in _TOKEN.finditer(text.rstrip()):
        kind = match.lastgroup or ""
        found = match[kind]
        if kind == "sign":
            kind = _SYNONYMS.get(found, found)
        yield Token(kind, "O" if found == "BigO" else found, line, match[0] != found)
        line += found == "\n"


# What a script's names stand for. An error is raised only when its name is used.
Definitions: TypeAlias = Mapping[str, Parsed | InputError]


def parse(text: str, place: str, context: Context | None = None) -> Parsed:
    text = SAGE_O_TERM.sub("O", plain(text).replace("\\\n", ""))
    tokens = [token for token in tokenize(text) if token.kind != "\n"]
    return parse_tokens(tokens, place, context or Context())


def parse_tokens(
    tokens: Sequence[Token], place: str, context: Context, definitions: Definitions | None = None
) -> Parsed:
    """The sum that the tokens spell.

    `place` names the expression in messages. A "{line}" in it is filled in.
    """
    context.budget.allow(sum(len(token.text) for token in tokens))
    return _Parser(tokens, place, context, definitions or {}).whole()


class _Parser:
    def __init__(
        self, tokens: Sequence[Token], place: str, context: Context, definitions: Definitions
    ) -> None:
        self.definitions = definitions
        self.inner_o_terms: list[str] = []  # the variable of each O-term inside the expression
        self.has_o_term = any(token.text == "O" for token in tokens)
        end = Token("end", "", tokens[-1].line if tokens else 1, False)
        self.tokens, self.place, self.context = [*tokens, end, end], place, context
        self.position = self.depth = 0
        self.o_term: OTerm | None = None
        self.moduli: list[Terms] = []
        self.grouped: set[str] = set()
        self.written: list[Monomial] = []

    def whole(self) -> Parsed:
        terms = self.sum()
        self.expect("end")
        if self.inner_o_terms:
            terms = self.known_part(terms)
        return Parsed(terms, self.o_term, self.moduli, frozenset(self.grouped), self.written)

    def known_part(self, terms: Terms) -> Terms:
        """Cut the sum at the first term that an inner O-term reaches, as the systems do."""
        variables = {*self.inner_o_terms, self.o_term[0] if self.o_term else ""} - {""}
        if len(variables) > 1:
            self.fail("the O-terms are in different variables")
        variable = min(variables, default="")
        orders = [self.o_term[1]] if self.o_term else []
        for monomial in terms:
            if unknown := [e for name, e in monomial if name.startswith(_UNKNOWN)]:
                if not all(isinstance(e, int) and e > 0 for e in unknown):
                    self.fail("cannot divide by an O-term, or take its root")
                orders.append(dict(monomial).get(variable, 0))
        if not orders:
            return terms
        self.o_term = variable, min(orders)
        return {m: c for m, c in terms.items() if dict(m).get(variable, 0) < self.o_term[1]}

    def unknown(self, o_term: OTerm) -> Terms:
        """O(q^n) as q^n times a series of its own, so that two of them never cancel."""
        self.inner_o_terms.append(o_term[0])
        factor = ((f"{_UNKNOWN}{len(self.inner_o_terms)}", 1),)
        return {self.merge(factor, (o_term,)): fmpq(1)}

    def fail(self, cause: str) -> NoReturn:
        line = self.tokens[self.position].line
        raise InputError(f"{self.place.replace('{line}', str(line))}: {cause}")

    def take(self, *kinds: str) -> str | None:
        kind = self.tokens[self.position].kind
        if kind not in kinds:
            return None
        self.position += 1
        return kind

    def expect(self, kind: str) -> None:
        if not self.take(kind):
            self.unexpected("an operator" if kind == "end" else f"'{kind}'")

    def unexpected(self, wanted: str) -> NoReturn:
        token = self.tokens[self.position]
        if token.kind == "float":
            self.fail(f"{excerpt(token.text)} {FLOAT_REASON}")
        self.fail(f"expected {wanted}, found {excerpt(token.text) if token.text else 'the end'}")

    def charge(self, bits: int) -> None:
        if bits > limits.NUMBER_BITS or not self.context.budget.charge(bits):
            self.fail("this is over the limit for the size of powers and products")

    def enter(self) -> None:
        self.depth += 1
        if self.depth > limits.NESTING:
            self.fail(f"the nesting is deeper than the limit of {limits.NESTING}")

    def calls(self, function: str) -> bool:
        here = self.position
        if self.tokens[here].text != function or self.tokens[here + 1].kind != "(":
            return False
        self.position += 2
        return True

    def refuse_p_adic(self) -> None:
        """Refuse the O-term ahead if it is a number's, as O(7^5) is. O(1) is that of a series."""
        term = self.tokens[self.position : self.position + 6]
        if (
            len(term) > 2
            and term[1].kind == "("
            and term[2].kind == "number"
            and term[2].text != "1"
        ):
            shown = "".join(token.text for token in term).partition(")")[0] + ")"
            self.fail(f"{excerpt(shown)} {P_ADIC_REASON}")

    def sum(self) -> Terms:
        total: Terms = {}
        sign = self.take("+", "-") or "+"
        while sign:
            if self.tokens[self.position].text == "O":
                self.refuse_p_adic()
            if self.depth == 0 and self.calls("O"):
                self.o_term = self.read_o_term(first=not self.o_term)
            elif self.tokens[self.position].kind != "...":
                summand = self.unknown(self.read_o_term()) if self.calls("O") else self.product()
                if summand and self.depth == 0:
                    self.written.append(next(iter(summand)))
                for monomial, c in summand.items():
                    self.accumulate(total, monomial, c if sign == "+" else -c)
            if self.take("...") and (self.depth or self.tokens[self.position].kind != "end"):
                self.fail("dots may only end a series: write the terms that they leave out")
            sign = self.take("+", "-") or ""
        return {monomial: c for monomial, c in total.items() if c}

    def accumulate(self, total: Terms, monomial: Monomial, c: fmpq) -> None:
        total[monomial] = c = total[monomial] + c if monomial in total else c
        self.charge(c.height_bits() + 200)

    def read_o_term(self, first: bool = True) -> OTerm:
        inside = list(self.group().items())
        if not first or len(inside) != 1 or len(inside[0][0]) > 1 or inside[0][1] != 1:
            self.fail("a series has one O-term, such as O(q^20)")
        return inside[0][0][0] if inside[0][0] else ("", 0)

    def group(self, closing: str = ")") -> Terms:
        self.enter()
        terms = self.sum()
        self.expect(closing)
        self.depth -= 1
        return terms

    def product(self) -> Terms:
        result = self.power()
        divided = False
        while operator := self.take("*", "/") or self.adjacent(divided):
            factor = self.power()
            if operator == " ":
                self.check_adjacent(result, factor)
            divided = operator == "/"
            result = self.multiply(result, self.raised(factor, -1) if divided else factor)
        return result

    def adjacent(self, divided: bool) -> str | None:
        """A space, if a factor follows with no * before it, as in 2q^6."""
        last, token = self.tokens[self.position - 1], self.tokens[self.position]
        if token.kind not in ("number", "(") and not (
            token.kind == "name" and token.text != "O" and SYMBOL.match(token.text)
        ):
            return None
        pair = f"{excerpt(last.text)} and {excerpt(token.text)}"
        if token.line != last.line and (token.kind == "number" or not self.has_o_term):
            self.fail(
                f"a line break parts {pair}: it may cut a term, or a comma may be missing. "
                "Join the lines, or write the sign"
            )
        if token.kind == "number":
            self.fail(
                f"expected an operator between {pair}: they may be one number, a product, "
                "or a power that lost its ^"
            )
        # Only "1/2 q" is clear from its spacing. It is also what Mathematica prints.
        fraction = self.tokens[self.position - 2].kind == "/" and last.kind == "number"
        if divided and not (fraction and token.spaced and not last.spaced):
            self.fail(
                f"{excerpt(token.text)} may be above or below the fraction bar, as 1/2q may be "
                "(1/2)*q or 1/(2*q): write the *"
            )
        return " "

    def check_adjacent(self, left: Terms, right: Terms) -> None:
        """Refuse factors side by side that nobody writes for a product, as q^2 q^3 or q^9 (3)."""
        names = [{name for m in terms for name, _ in m} for terms in (left, right)]
        self.charge(200 * len(left))
        if not names[1] or (len(right) == 1 and names[0] & names[1]):
            self.fail("two terms stand side by side: is a sign or a comma missing, or a * ?")

    def multiply(self, a: Terms, b: Terms) -> Terms:
        total: Terms = {}
        for m, c in a.items():
            for n, d in b.items():
                self.accumulate(total, self.merge(m, n) if m and n else m or n, c * d)
        return total

    def merge(self, m: Monomial, n: Monomial) -> Monomial:
        exponents = dict(m)
        for name, e in n:
            exponents[name] = self.exponent(exponents.get(name, 0) + e)
        if len(exponents) > _MAX_VARIABLES:
            self.fail(f"a term has more variables than the limit of {_MAX_VARIABLES}")
        return tuple(sorted(pair for pair in exponents.items() if pair[1]))

    def exponent(self, value: Exponent) -> Exponent:
        if not -limits.EXPONENT <= value <= limits.EXPONENT or value.denominator > limits.EXPONENT:
            self.fail(f"an exponent is over the limit of {limits.EXPONENT:,}")
        return int(value) if value.denominator == 1 else value

    def power(self) -> Terms:
        negative = False
        while sign := self.take("+", "-"):
            negative ^= sign == "-"
        result = self.atom()
        if self.take("^"):
            self.enter()
            exponent = self.power()
            self.depth -= 1
            if any(monomial and c for monomial, c in exponent.items()):
                self.fail("an exponent must be a number")
            result = self.raised(result, self.exponent(exponent.get((), 0)))
        return {m: -c for m, c in result.items()} if negative else result

    def raised(self, base: Terms, e: Exponent) -> Terms:
        if len(base) == 1:
            ((monomial, c),) = base.items()
            if c == 0 and e < 0:
                self.fail("division by zero")
            if c != 1:
                if not isinstance(e, int):
                    self.fail("only a variable can have a fractional exponent")
                self.charge(abs(e) * c.height_bits())
                c = c**e
            return {tuple((name, self.exponent(k * e)) for name, k in monomial if e): c}
        if base and e < 0 and isinstance(e, int) and self.context.parameters:
            name = DIVISOR + sha256(str(base).encode()).hexdigest()
            self.context.divisors[name] = base
            return {((name, e),): fmpq(1)}
        if e < 0 or not isinstance(e, int):
            cause = "cannot divide by a sum, or take its root: expand it as a series"
            if isinstance(e, int) and not any("q" in dict(monomial) for monomial in base):
                cause += ". A family needs --parameters"
            self.fail(cause if base else "division by zero")
        result: Terms = {(): fmpq(1)}
        for _ in range(e if base else min(e, 1)):
            result = self.multiply(result, base)
        return result

    def note_modulus(self, modulus: Terms) -> None:
        if self.moduli and modulus is not self.moduli[0]:
            self.charge(200 * len(modulus))
            if modulus != self.moduli[0]:
                self.fail("the coefficients have different moduli")
        self.moduli = [modulus]

    def defined(self, value: Parsed | InputError) -> Terms:
        if isinstance(value, InputError):
            raise InputError(str(value))
        self.charge(200 * len(value.terms))
        for modulus in value.moduli:
            self.note_modulus(modulus)
        self.grouped |= value.grouped
        return value.terms | (self.unknown(value.o_term) if value.o_term else {})

    def atom(self) -> Terms:
        token = self.tokens[self.position]
        if self.take("number"):
            return {(): fmpq(fmpz(token.text))}  # even 0, so that 0*q^8 counts as written
        if self.calls("Mod"):
            terms = self.group(",")
            modulus = self.group()
            if modulus.keys() == {()}:
                self.fail(
                    f"Mod(., n) is an integer modulo {excerpt(modulus[()])}, and {RING_REASON}"
                )
            self.note_modulus(modulus)
            return terms
        if token.kind == "name" and self.tokens[self.position + 1].kind == "(":
            known = "an O-term must be added at the end" if token.text == "O" else None
            self.fail(known or f"{excerpt(token.text + '(')} is no part of a polynomial or series")
        if self.take("name"):
            value = self.definitions.get(token.text)
            return {((token.text, 1),): fmpq(1)} if value is None else self.defined(value)
        if not self.take("("):
            self.unexpected("a number or a variable")
        terms = self.group()
        if len(terms) > 1:
            self.grouped.update(name for monomial in terms for name, _ in monomial)
        return terms
