"""Find the forms among the statements of a script. What only a run could tell is refused."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from ... import limits
from ...errors import InputError, excerpt
from .context import Context, Guess
from .declarations import Scope
from .statements import OPENING, Statement, call, changed, list_parts, partners, split, statements
from .sums import Parsed
from .syntax import SYMBOL, Definitions, Token

_COMMANDS = ("assert", "print", "printf", "return", "if", "elif", "while", "for", "time", "error")
_VARIABLES = ("var", "polygen", "varhigher", "varlower")
_LISTS = ("list", "tuple", "Sequence", "vector", "Vec", "List")
_APPENDS = ("Append", "Include", "Insert", "append", "extend", "insert", "listput", "concat", "cat")
# Functions that make numbers of a series, so that a list of their values is no basis.
_MEASURES = (
    *("Coefficient", "Coefficients", "LeadingCoefficient", "Eltseq", "Valuation"),
    *("AbsolutePrecision", "RelativePrecision", "polcoef", "polcoeff", "valuation", "serprec"),
)


class _Form(NamedTuple):
    value: Parsed | InputError
    exact: bool  # whether the script declares it over Q or a number field


class Script:
    """The series and the lists of series that a text gives names to."""

    def __init__(self, tokens: Sequence[Token], context: Context) -> None:
        self._scope = Scope(context)
        self._scope.variables.update(
            tokens[i + 2].text
            for i, token in enumerate(tokens[:-2])
            if token.text == "O" and tokens[i + 1].kind == "(" and tokens[i + 2].kind == "name"
        )
        self._has_o_terms = _has_o(tokens)
        self._rebound: set[str] = set()  # variables of series that were given another meaning
        self.declaring: set[int] = set()  # the lines that only declare rings
        self._named: list[tuple[str, _Form]] = []
        self._latest: dict[str, int] = {}  # where in _named each series is
        self._combined: set[str] = set()  # the series that others are made from
        self._derived: dict[int, Statement] = {}  # the products and quotients among _named
        self._lists: dict[str, list[_Form]] = {}
        self._unnamed: dict[str, list[_Form]] = {}
        self._tables: dict[str, list[Token]] = {}  # lists of lists, or matrices, of numbers
        self._printed = False  # whether some forms stand by themselves, as output does
        self._skipped: list[Statement] = []
        others: set[int] = set()
        for statement in statements(tokens):
            declares = self._read(statement)
            lines = (token.line for token in statement.target + statement.body)
            (self.declaring if declares else others).update(lines)
        self.declaring -= others

    def declares_exact_rings(self, list_name: str | None) -> bool:
        """Whether the script declares all its forms over Q or a number field.

        If so, a finite field that the script mentions has nothing to do with the forms.
        """
        forms = self._chosen(list_name)[1]
        return bool(forms) and all(form.exact for form in forms)

    def series(self, list_name: str | None, notes: list[str]) -> list[Parsed]:
        """The forms. There are none if the text prints them, or gives their coefficients."""
        name, forms = self._chosen(list_name)
        limits.require_within(len(forms), limits.GENUS, "the number of forms")
        series = []
        for form in forms:
            if isinstance(form.value, InputError):
                raise form.value
            series.append(form.value)
        if name and (self._skipped or self._named or len(self._lists) > 1):
            note = f"the forms were taken from the list {excerpt(name)}"
            left_out = list_name is None and not self._lists_every_series(name, series)
            notes.append(Guess(note) if left_out else note)
        elif series:
            skipped = sorted([*self._skipped, *self._derived.values()], key=lambda s: s.line)
            doubtful = {statement.line for statement in self._derived.values()}
            doubtful |= {s.line for s in skipped if any(t.text in self._rebound for t in s.body)}
            for statement in sorted(skipped, key=lambda s: s.line not in doubtful)[:10]:
                tokens = statement.target + statement.body
                text = "".join(f" {t.text}" if t.spaced else t.text for t in tokens)
                note = f"line {statement.line} was skipped: {excerpt(text.strip())}"
                notes.append(Guess(note) if statement.line in doubtful else note)
        return series

    def _lists_every_series(self, name: str, series: list[Parsed]) -> bool:
        """Whether the script has no series beside those of this list."""
        others = (form.value for own, form in self._named if own.partition("[")[0] != name)
        return all(
            isinstance(value, Parsed) and any(value.terms == listed.terms for listed in series)
            for value in others
        )

    def unlisted_section(self, list_name: str | None) -> int | None:
        """The line of a 1 or a product that was skipped. It is no form, but may be a section."""
        if self._chosen(list_name)[0]:
            return None
        ones = [s for s in self._skipped if [token.text for token in s.body] == ["1"]]
        return min((s.line for s in [*ones, *self._derived.values()]), default=None)

    def without_coercions(self, printed: list[Token]) -> tuple[list[Token], Definitions]:
        """Printed series with Magma's K![a, b] written out, and the generators that they use."""
        if not any(token.kind == "!" for token in printed):
            return printed, self._scope.generators
        joined = [
            token
            for i, token in enumerate(printed)
            if token.kind != "\n" or not any(t.kind == "!" for t in printed[max(i - 1, 0) : i + 2])
        ]
        tokens = list(self._scope.arithmetic(joined))
        of_rings = {name: x for name, x in self._scope.values.items() if name.endswith(".1")}
        return tokens, of_rings | self._scope.generators

    def coefficient_lists(self, list_name: str | None) -> list[Token] | None:
        return None if list_name is None else self._tables[list_name]

    def _chosen(self, list_name: str | None) -> tuple[str, list[_Form]]:
        lists = dict(self._lists or self._unnamed)
        indexed: dict[str, list[_Form]] = {}  # f[1], f[2], ... under f
        for name, form in self._named:
            indexed.setdefault(name.partition("[")[0] if "[" in name else "", []).append(form)
        loose = indexed.pop("", None)
        if list_name is not None or not loose:
            lists = indexed | lists
        if list_name is not None:
            if list_name in lists or list_name in self._tables:
                return list_name, lists.get(list_name, [])
            for statement in self._skipped:
                if statement.target and statement.target[0].text == list_name:
                    return list_name, [_computed(list_name, statement.line)]
            found = _listed([*lists, *self._tables]) or "none"
            raise InputError(f"no list is named {excerpt(list_name)}: the text has {found}")
        if self._printed:
            return "", []
        if lists:
            name, forms = next(iter(lists.items()))
            if any(other != forms for other in lists.values()):
                raise InputError(
                    f"the script has several lists of series, {_listed(list(lists))}: "
                    "choose one with --list"
                )
            return name, forms
        if making := self._making_a_list():
            name = making.target[0].text if making.target else "a list"
            return "", [_computed(name, making.line)]
        if self._combined:
            raise InputError(
                f"other series are made from {excerpt(min(self._combined))}, so it may or may not "
                "be one of the forms: list them, as in B := [f1, f2];"
            )
        return "", [form for i, (_, form) in enumerate(self._named) if i not in self._derived]

    def _making_a_list(self) -> Statement | None:
        """A skipped statement that makes a list from the series, as that may be the basis."""
        appends = any(t.text in _APPENDS for statement in self._skipped for t in statement.body)
        for statement in self._skipped:
            body = statement.body
            if not any(token.text in self._latest for token in body):
                continue
            first = next(token.text for token in body if token.kind == "name")
            listed = body[0].kind in ("[", "<") or first in _LISTS
            if listed and statement.target and first not in _MEASURES:
                return statement
            looped = statement.in_block or first in ("for", "while")
            if (appends and looped) or any(token.text in _APPENDS for token in body):
                return statement
        return None

    def _read(self, statement: Statement) -> bool:
        """Take in a statement, and say whether it declares a ring."""
        target, body = statement.target, statement.body
        if statement.in_function or not (target or body):
            return False
        self._release_variables(statement)
        if statement.in_block:
            self._skip(statement)
        elif not target:
            self._read_command(statement)
        elif not body:
            self._assign(_name(target), statement)
        elif self._scope.declare(statement):
            return True
        else:
            self._assign(_name(target), statement)
        return False

    def _release_variables(self, statement: Statement) -> None:
        """Stop taking q for the mark of a series, once it is a coordinate or a number."""
        target, body, variables = statement.target, statement.body, self._scope.variables
        if statement.in_block or not any(t.text in variables for t in target or body[:200]):
            return
        names = [name for _, name in changed(target + body)]
        body = body if target else split(body, "=")[-1]  # as in p, q = S.gens()
        if not variables.intersection(names) or self._has_series(body):
            return
        if call(body)[0] in _VARIABLES or any(token.kind == "'" for token in body[:1]):
            return
        forms = [*(f for _, f in self._named), *(f for fs in self._lists.values() for f in fs)]
        later_generator = len(body) == 1 and body[0].text.partition(".")[2] not in ("", "1")
        one_of_several = len(names) > 1 + bool(target) or later_generator  # a target has its ring
        ended = any(isinstance(form.value, Parsed) and form.value.o_term for form in forms)
        if ended or (one_of_several and (forms or self._has_o_terms)):
            self._rebound |= variables.intersection(names)
            variables.difference_update(names)

    def _read_command(self, statement: Statement) -> None:
        body = statement.body
        if appended := self._appended(body):
            forms = self._lists.setdefault(appended[0], [])
            return forms.append(self._form(appended[1], f"form {len(forms) + 1}"))
        listed = body[1:] if body[0].text == "return" else body
        parts = list_parts(listed)
        if parts and any(t.text in self._latest for t in listed) and self._is_written(listed):
            self._unnamed[f"on line {statement.line}"] = self._forms(*parts)
        elif self._is_output(body):
            self._printed = True
        else:
            self._skip(statement)
        return None

    def _appended(self, body: list[Token]) -> tuple[str, list[Token]] | None:
        """The list and the series of Append(~B, f) or B.append(f)."""
        texts = [token.text for token in body[:5]]
        if texts[:3] == ["Append", "(", "~"] and texts[4:] == [","]:
            name, series = texts[3], body[5:-1]
        elif texts[1:4] == [".", "append", "("]:
            name, series = texts[0], body[4:-1]
        else:
            return None
        known = name in self._lists or len(self._tables.get(name, ())) == 2
        return (name, series) if known and self._has_series(series) else None

    def _is_output(self, body: list[Token]) -> bool:
        if body[0].text in _COMMANDS or any(token.text in self._latest for token in body):
            return False
        pairs = list(pairwise(body))
        if call(body)[0] not in ("", "O") or body[-1].kind == ":":
            return False
        if any(a.kind in ("+", "-") and b.text == "O" for a, b in pairs):
            return not any(token.text in ("for", ":") for token in body)
        if not self._is_written(body) or _has_words(body):
            return False
        power = any(a.text in self._scope.variables and b.kind == "^" for a, b in pairs)
        return power or body[0].text == "O" or body[0].kind in OPENING

    def _assign(self, name: str, statement: Statement) -> None:
        body, scope = statement.body, self._scope
        if (base := statement.target[0].text) != name and base in self._lists:
            return self._skip(statement)
        parts = list_parts(body)
        written, has_series = self._is_written(body), self._has_series(body)
        if len(body) == 1 and body[0].text in self._lists:
            self._lists[name] = self._lists[body[0].text][: limits.GENUS + 1]
        elif body and body[0].kind in OPENING and 0 not in partners(body) and has_series:
            cause = f"line {body[0].line}: this bracket is never closed: is the file cut short?"
            self._lists[name] = [_Form(InputError(cause), False)]
        elif parts and has_series and not _is_comprehension(body) and (written or _has_o(body)):
            self._lists[name] = self._forms(*parts)
        elif not parts and has_series and (written or _has_o(body)):
            self._assign_series(name, statement)
        elif name in self._lists or name in self._latest:
            self._skip(statement)
        elif call(body)[0] in _VARIABLES or (body and body[0].kind == "'"):
            scope.forget(name)
        else:
            form = self._form(body, excerpt(name)) if written and not parts else None
            self._define(name, form or _computed(name, statement.line))
            if parts and written:
                self._tables[name] = body if parts[1] else [body[0], body[-1]]
            self._skip(statement)
        return None

    def _assign_series(self, name: str, statement: Statement) -> None:
        scope, body = self._scope, statement.body
        if name in scope.variables:  # as in q := R.1, or q = 'q + O('q^20)
            return self._define(name, self._form(body, excerpt(name)))
        used = {token.text for token in scope.arithmetic(body)} & self._latest.keys()
        index = self._latest[name] if name in used else len(self._named)
        form = self._form(body, f"form {index + 1}")
        if used and name not in self._latest and not _has_o(body) and self._is_derived(body, used):
            self._derived[index] = statement
        else:
            self._combined |= used - {name}
        self._named[index : index + 1] = [(name, form)]
        self._latest[name] = index
        return self._define(name, form)

    def _is_derived(self, body: list[Token], used: set[str]) -> bool:
        """Whether it is not linear in the series it uses, and so is no form if they are."""
        if any(self._latest[name] in self._derived for name in used):
            return True
        try:
            terms = self._scope.evaluate(body, "", unknown=used).terms
        except InputError:  # such as a division by a sum
            return True
        return any(
            [e for name, e in monomial if name in used] not in ([], [1]) for monomial in terms
        )

    def _define(self, name: str, form: _Form) -> None:
        self._scope.forget(name)
        if isinstance(form.value, Parsed) or name not in self._scope.variables:
            self._scope.values[name] = form.value
        if form.exact:
            self._scope.exact.add(name)

    def _skip(self, statement: Statement) -> None:
        """Pass over a statement, and forget whatever it may change."""
        self._skipped.append(statement)
        tokens = statement.target + statement.body
        plain = bool(statement.target) and not statement.in_block
        for i, name in changed(tokens):
            unknown = _computed(name, tokens[i].line)
            if name in self._lists or (statement.in_block and _has_o(tokens) and i == 0):
                self._lists[name] = [unknown]
            if name in self._latest:
                self._named[self._latest[name]] = name, unknown
            if name in self._latest or not (plain and i == 0):
                self._tables.pop(name, None)
                if name in self._scope.values:
                    self._define(name, unknown)

    def _forms(self, universe: list[Token], entries: list[list[Token]]) -> list[_Form]:
        exact = self._scope.is_exact(universe)
        forms = []
        for i, entry in enumerate(entries, 1):
            form = self._form(entry, f"form {i}")
            if list_parts(entry):
                cause = "a list inside a list. Give one series for each form, all at the same point"
                form = _Form(InputError(f"line {entry[0].line}: {cause}"), False)
            forms.append(form._replace(exact=form.exact and exact))
        return forms

    def _form(self, tokens: list[Token], place: str) -> _Form:
        try:
            value = self._scope.evaluate(tokens, f"line {{line}}, {place}")
        except InputError as error:
            return _Form(error.with_traceback(None), False)
        return _Form(value, self._scope.is_exact(tokens))

    def _has_series(self, tokens: Sequence[Token]) -> bool:
        names = (token.text for token in self._scope.arithmetic(tokens))
        return any(n == "O" or n in self._scope.variables or n in self._latest for n in names)

    def _is_written(self, tokens: Sequence[Token]) -> bool:
        """Whether the value is spelt out, and not left to a function."""
        if call(tokens)[0] == "Polynomial":
            return True
        parts = list_parts(tokens)
        for entry in parts[1] if parts else [tokens]:
            arithmetic = list(self._scope.arithmetic(entry))
            for a, b in pairwise(arithmetic):
                if a.kind == "name" and b.kind in ("(", "[", ".") and a.text not in ("O", "Mod"):
                    return False
            if any(token.kind in ("#", "&", "==", "..", "string") for token in arithmetic):
                return False
        return not _is_comprehension(tokens)


def _name(target: Sequence[Token]) -> str:
    return "".join(t.text for t in target[:4]) if target[1].kind == "[" else target[0].text


def _has_o(tokens: Sequence[Token]) -> bool:
    return any(a.text == "O" and b.kind == "(" for a, b in pairwise(tokens))


def _has_words(tokens: Sequence[Token]) -> bool:
    return any(
        {a.kind, b.kind} <= {"name", "number"}
        and any(t.kind == "name" and not SYMBOL.match(t.text) for t in (a, b))
        for a, b in pairwise(tokens)
    )


def _is_comprehension(tokens: Sequence[Token]) -> bool:
    return any(a.text == "in" or (a.kind, b.kind) == ("<", "-") for a, b in pairwise(tokens[1:]))


def _computed(name: str, line: int) -> _Form:
    cause = (
        f"line {line}: {excerpt(name)} is computed here, and recon does not run scripts: "
        "print the forms, and give it what was printed"
    )
    return _Form(InputError(cause), False)


def _listed(names: Sequence[str]) -> str:
    return ", ".join(map(excerpt, names[:20])) + (", ..." if len(names) > 20 else "")
