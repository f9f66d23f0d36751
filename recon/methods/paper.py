"""The hyperelliptic algorithm of van Bommel, Costa, Poonen and Srinivasan, a function a step.

The letters are the paper's. Ranges up to df are facts of geometry, declared with their reasons.
Every error term, every later range and the number of terms are derived from them.
"""

from __future__ import annotations

from flint import fmpq_mpoly

from lazyseries import (
    Bound,
    Embedding,
    Family,
    Lazy,
    Matrix,
    Series,
    Step,
    TensorSquare,
    concrete,
    lazy,
    symbol,
)

from ..algebra.polynomial_rings import Conic, monomials, plane
from ..errors import NotACurve
from ..models import ConicCover, Presentation, WeierstrassModel, half
from . import divisors
from .multipliers import multipliers
from .setting import Branch, Case, Setting

_FORMS = "M(del_0,del_1,del_2)"


def hyperelliptic(s: Setting, case: Case, I2: Lazy[Matrix]) -> Branch:
    """Steps 1 to 7. They treat ramified and unramified points alike, and use no quadrics."""
    algebra = TensorSquare(s.ground)
    fields = vector_fields(s, algebra, x_coordinate(s, algebra))
    conic = conic_equation(s, fields)
    any_forms = forms_in(s, fields, conic, symbol("d", at_least=1)).named(_FORMS)
    h = square_root_function(s, fields)
    ratio = as_ratio(s, fields, conic, h)
    if case.odd:
        return Branch("odd genus", conic_cover(s, fields, conic, ratio), (any_forms,))
    return Branch("even genus", weierstrass_model(s, fields, conic, ratio), (any_forms,))


def x_coordinate(s: Setting, algebra: TensorSquare) -> Family:
    """Step 1: the function t of degree 1 on C over L, expanded over L (x) K."""
    step = Step("Step 1: echelon basis", 2 * s.g - 2, "a regular form has 2g-2 zeros")
    over_K = s.solver.over(Embedding.identity(s.ground.field))

    def last_two_rows(terms: Matrix) -> Matrix:
        pivots = terms.pivots()
        if len(pivots) < s.genus:
            raise NotACurve("they are linearly dependent over the field of their coefficients")
        return terms.take(columns=pivots).inverse().take([s.genus - 2, s.genus - 1])

    M = over_K.coefficients(s.forms, step).map(last_two_rows)
    primed = s.regular_form(algebra.combine(s.forms, M), "omega_j'").named("omega_j'")
    t = algebra.element(primed, 0) / algebra.element(primed, 1)
    return s.row(t, "t", -2, 2, "t has degree 1 on C")


def vector_fields(s: Setting, algebra: TensorSquare, t: Family) -> Family:
    """Step 2: a basis of H^0(C, T), among the traces of the t^i d/dt."""
    regular = "a vector field on C has 2 zeros, and pulling back may cost one order"
    dt = s.row(t.differential(), "dt", -3, 1, "dt has a double pole on C, and no zero")
    name = "t^i d/dt"
    sections = Family.of(*(s.declare(p / dt, name, -1, 3, regular) for p in (1, t, t**2)))
    sections = s.row(sections, name, -1, 3, regular)

    def all_scalars() -> Matrix:
        L = s.ground.field
        basis = [L.generator**j for j in range(s.ground.degree)]
        return Matrix.of(L, [[c * (i == k) for k in range(3)] for c in basis for i in range(3)])

    def three_independent(scalars: Matrix, traces: Matrix) -> Matrix:
        chosen = traces.transpose().pivots()
        if len(chosen) != 3:
            raise NotACurve(f"Step 2 finds {len(chosen)} vector fields on the conic in place of 3")
        return scalars.take(chosen)

    scalars = lazy(all_scalars)
    step = Step("Step 2: vector fields", sections.range.high, regular)
    traces = s.solver.coefficients(algebra.trace(sections, scalars), step)
    chosen = algebra.trace(sections, lazy(three_independent, scalars, traces))
    return s.row(chosen, "del_i", -1, 3, regular)


def forms_in(s: Setting, fields: Family, conic: Lazy[Conic] | None, d: Bound) -> Family:
    """A basis of the forms of degree d in the vector fields, modulo the conic once it is known."""
    basis = conic.map(lambda C: C.basis(concrete(d))) if conic else lazy(monomials, 3, d)
    return _nonzero_form(s, fields.monomials(d, basis), d)


def _nonzero_form(s: Setting, forms: Family, d: Bound) -> Family:
    return s.declare(forms, _FORMS, -d, 3 * d, "a form of degree d has 2d zeros on C", d=d)


def conic_equation(s: Setting, fields: Family) -> Lazy[Conic]:
    """Step 3: the one quadratic relation Q between the vector fields."""
    products = forms_in(s, fields, None, 2)
    step = Step("Step 3: the conic", products.range.high, "a quadratic form has 4 zeros on C")

    def conic(relations: Matrix) -> Conic:
        ring = plane(s.field)
        found = [Conic(ring, Q) for Q in ring.from_matrix(relations, monomials(3, 2))]
        if len(found) != 1 or not found[0].is_smooth:
            raise NotACurve("the vector fields of Step 2 lie on no smooth conic")
        return found[0]

    return s.solver.relations(products, step).map(conic)


def square_root_function(s: Setting, fields: Family) -> Series:
    """Step 4: the function h on C whose square root generates the function field of X."""
    f = s.row(fields[0] / fields[1], "f", -4, 4, "f has degree 2 on C")
    df = s.row(f.differential(), "df", -5, 5, "df has at most 2 zeros on C")
    y = (df / s.forms[0]).named("y")
    return (y**2).named("h")


def as_ratio(
    s: Setting, fields: Family, conic: Lazy[Conic], h: Series
) -> Lazy[tuple[fmpq_mpoly, fmpq_mpoly]]:
    """Step 5: forms F and G with h = F/G."""
    degree_of_h = 2 * 4 + (2 * s.g - 2)  # on X: the poles of df, and the zeros of omega_1
    d = half(degree_of_h)
    forms = forms_in(s, fields, conic, d)
    difference = Family.of(forms, (h * forms).named("hG")).span().named("F-hG")
    step = Step(
        "Step 5: h as a ratio F/G",
        2 * (2 * d + degree_of_h),
        "F - hG is a section of a bundle on C of degree 2(g+3) + (2g+6)",
    )

    def first_solution(C: Conic, relations: Matrix) -> tuple[fmpq_mpoly, fmpq_mpoly]:
        if not relations.height:
            raise NotACurve("the function h of Step 4 is no ratio of forms on the conic")
        F, minus_G = C.polynomials(
            relations.take([0]).reshape(2, relations.width // 2), concrete(d)
        )
        return F, -minus_G

    return lazy(first_solution, conic, s.solver.relations(difference, step))


def weierstrass_model(
    s: Setting, fields: Family, conic: Lazy[Conic], ratio: Lazy[tuple[fmpq_mpoly, fmpq_mpoly]]
) -> Lazy[Presentation[WeierstrassModel]]:
    """Step 6: for even g, the forms through the zeros of omega_1 identify C with P^1."""
    d = half(s.g)
    forms = forms_in(s, fields, conic, d)
    step = Step(
        "Step 6: parametrise the conic",
        2 * s.g - 2 + 4 * d,
        "omega_1 R_j - S omega_j is a section of Omega (x) T^(g/2)",
    )
    pencil = multipliers(s, forms, s.forms[0], 2, step, "omega_1 R_j, S omega_j")
    R = _times_each_form(s, forms, d, pencil.map(lambda S: S.take([0])), step)

    def finish(
        C: Conic, FG: tuple[fmpq_mpoly, fmpq_mpoly], S: Matrix, R: Matrix
    ) -> Presentation[WeierstrassModel]:
        n = concrete(d)
        return divisors.weierstrass_model(C, *FG, C.polynomials(S, n), C.polynomials(R, n))

    return lazy(finish, conic, ratio, pencil, R)


def conic_cover(
    s: Setting, fields: Family, conic: Lazy[Conic], ratio: Lazy[tuple[fmpq_mpoly, fmpq_mpoly]]
) -> Lazy[Presentation[ConicCover]]:
    """Step 7, which is exact, and then the last remark: the input forms on the model."""
    d = half(s.g - 1)
    cover = lazy(lambda C, FG: divisors.conic_cover(C, FG[0], FG[1], s.genus), conic, ratio)
    first = lazy(lambda C, found: C.matrix([found[1]], concrete(d)), conic, cover)
    step = Step(
        "Last remark: the forms on the model",
        2 * s.g - 2 + 4 * d,
        "omega_1 m_j - m_1 omega_j is a section of Omega (x) T^((g-1)/2)",
    )
    m = _times_each_form(s, forms_in(s, fields, conic, d), d, first, step)
    return lazy(
        lambda C, found, m: Presentation(found[0], C.polynomials(m, concrete(d))), conic, cover, m
    )


def _times_each_form(
    s: Setting, forms: Family, d: Bound, S: Lazy[Matrix], step: Step
) -> Lazy[Matrix]:
    """The R_j with omega_1 R_j = S omega_j."""
    series = _nonzero_form(s, s.combine(forms, S), d)
    return s.solver.express(series * s.forms, forms * s.forms[0], step)
