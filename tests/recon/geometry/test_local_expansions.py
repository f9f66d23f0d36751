"""A model's local expansion, and functions along it, against series that are known in advance."""

import pytest
from flint import fmpq, nmod

from lazyseries import QQ, Embedding, Step, q
from recon.algebra.polynomial_rings import canonical_space
from recon.algebra.reductions import Degenerate, Reduction, point_in
from recon.errors import NotVerified
from recon.geometry.ambient import Ambient
from recon.geometry.continuation.recurrences import Recurrence
from recon.geometry.functions import Map, Term
from recon.geometry.lengths import terms_for
from recon.models import NormalModel

GROUND = Embedding.rational(QQ)
P = 2**61 - 1
ROOTS = (1, 2, -3)
POINT = list(map(fmpq, [1, 0, 1, 1, 1]))


def roots_curve():
    """x_k^2 = x_0 (x_0 + c x_1) for three c."""
    ring = canonical_space(QQ, 5)
    a, b, *roots = ring.gens
    pairs = zip(roots, ROOTS, strict=True)
    return Ambient(NormalModel(ring, tuple(x * x - a * (a + c * b) for x, c in pairs)))


@pytest.mark.parametrize("lengths", [[40], [2, 3, 17, 40], [20, 160]])
def test_the_terms_are_the_binomial_series_however_they_were_reached(lengths):
    """The parameter is x_4 - 1 = t, so x_1 = -(2t + t^2)/3. Past 150 terms Newton takes over."""
    near = roots_curve().at(GROUND, POINT)
    x = [near.terms(n) for n in lengths][-1]
    n, x1 = lengths[-1], -(2 * q + q**2) / 3
    assert x[1].coeffs() == [0, fmpq(-2, 3), fmpq(-1, 3)]
    assert x[2].coeffs() == (1 + x1).sqrt()[:n]
    assert x[3].coeffs() == (1 + 2 * x1).sqrt()[:n]


def test_modulo_a_prime_the_family_is_the_reduction():
    near = roots_curve().at(Reduction(GROUND, P, nmod(0, P)), POINT)
    expected = (1 - (2 * q + q**2) / 3).sqrt().modulo(P)
    assert near.family[2].truncate(30) == expected.truncate(30)


def test_given_terms_are_continued_in_their_own_parameter():
    given = [s.aligned(0) for s in [(q**0).truncate(1), q.truncate(0)]]
    last = (1 + q + q**2).truncate(3).aligned(0)
    near = roots_curve().continuing(GROUND, [*given, given[0], given[0], last])
    x1 = (1 - (1 + q + q**2) ** 2) / 3
    assert near.terms(12)[2].coeffs() == (1 + x1).sqrt()[:12]


def test_a_model_has_one_expansion_at_a_point():
    ambient = roots_curve()
    assert Ambient(ambient.model).at(Embedding.rational(QQ), POINT) is ambient.at(GROUND, POINT)


def test_an_interrupt_leaves_the_expansion_usable(monkeypatch):
    near, correction = roots_curve().at(GROUND, POINT), Recurrence._correction

    def interrupted(self, rows):
        if len(rows) == 7:
            raise KeyboardInterrupt
        return correction(self, rows)

    near.terms(4)
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(Recurrence, "_correction", interrupted)
        near.family.truncate(10)
    assert near.family[2][:10] == (1 - (2 * q + q**2) / 3).sqrt()[:10]


def test_a_singular_point_has_no_expansion():
    ring = canonical_space(QQ, 5)
    a, b, c, d, e = ring.gens
    node = Ambient(NormalModel(ring, (b * c, a * d - b * b, a * e - c * c)))
    with pytest.raises(Degenerate):
        node.at(GROUND, list(map(fmpq, [1, 0, 0, 0, 0]))).terms(2)


def ratio(ambient, top, bottom):
    return Map(ambient, *((Term(fmpq(1), (part,)),) for part in (top, bottom)), None)


def test_orders_are_found_where_a_formula_gives_zero_over_zero():
    """x_2 - x_0 - x_1/2 is -x_1^2/8 to the first order."""
    ambient, point = roots_curve(), point_in(GROUND, POINT)
    a, b, c, _, _ = ambient.ring.gens
    small = c - a - b / 2
    assert ratio(ambient, (b, 40), (small, 40)).leading_term(GROUND, point) == (40, None)
    assert ratio(ambient, (small * a, 3), (b, 6)).leading_term(GROUND, point) == (0, fmpq(-1, 512))


def test_a_form_that_vanishes_on_the_curve_is_zero_above_and_refused_below():
    ambient = roots_curve()
    near, zero = ambient.at(GROUND, POINT), ambient.model.equations[0]
    square = ambient.ring.gens[1], 4
    assert ratio(ambient, (zero, 2), square).series(near)[:5] == [0] * 5
    with pytest.raises(NotVerified, match="vanishes on the curve"):
        ratio(ambient, square, (zero, 2)).series(near)


def test_the_plan_adds_the_terms_that_a_derivative_or_a_pole_loses():
    step = Step("a look", 10)
    assert terms_for(step) == 11
    assert terms_for(step, derivatives=2) == 13
    assert terms_for(step, shift=-4) == 15
