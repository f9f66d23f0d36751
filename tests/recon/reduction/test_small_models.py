import json
from fractions import Fraction

import pytest
from flint import fmpz, fmpz_poly
from hypothesis import assume, given
from hypothesis import strategies as st
from oracles import Counter, is_the_sample, largest_coefficient, pari, plane_forms, same_curve

import recon
from recon.algebra import integers as factoring
from recon.reduction.minimal import minimal_models


def enough(sample):
    return sample.expansions(recon.plan(sample.genus, point_degree=sample.point_degree).terms)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    ("curve", "degree", "kind"),
    [
        ("x^6 + 3*x^4 - x + 2", 2, "conjugate"),
        ("-3*x^8 + x^7 + 5*x^2 - 6", 4, "conjugate"),
        ("x^11 - x + 1", 2, "conjugate"),
        ("a^2 + b^2 + c^2, a^4 - 2*a*b^3 + 3*b*c^3", 4, "conjugate"),
        ("a^2 - 2*b^2 - 5*c^2, a^5*b + b^6 - 2*a*c^5", 4, "conjugate"),
        ("x^4 + 2*y^4 - x*y + 3*x - 1", 4, "generic"),
        ("x^5 + 2*y^5 - x*y + 3*x - 2", 1, "generic"),
    ],
)
def test_a_scrambled_curve_comes_back_small(curve, degree, kind, seed):
    sample = recon.sample(curve=curve, point_degree=degree, point_kind=kind, seed=seed)
    result = recon.reconstruct(enough(sample))
    assert largest_coefficient(result.model) <= 30
    assert result.notes == ()
    assert sample.genus > 3 and not result.hyperelliptic or is_the_sample(result, sample)


def test_a_scrambled_quintic_comes_back_small_from_a_point_of_degree_5():
    test_a_scrambled_curve_comes_back_small("x^5 + 2*y^5 - x*y + 3*x - 1", 5, "generic", seed=2)


@pytest.mark.parametrize(
    "f",
    [
        "4*x^5 + 1",
        "x^6 + 4*x^5 + 6*x^4 + 2*x^3 + x^2 + 2*x + 1",
        "x^7 + 3^7*x + 3^8",
        "25*x^6 + 50*x + 625",
    ],
)
def test_weierstrass_models_are_minimal(f):
    genus = (int(pari(f).poldegree()) - 1) // 2
    forms = pari(f"vector({genus}, k, q^(k-1)) / sqrt(subst({f}, x, q) + O(q^20))")
    result = recon.reconstruct(recon.from_forms(forms))
    h, k = result.model.long_form or (0, result.model.f)
    assert pari(f"hyperelldisc([{k}, {h}])") == pari(f"hyperellminimaldisc({f})")


def test_a_quartic_is_minimised_at_large_primes():
    p = 1000003
    F = f"subst(subst(y + x^3*y + y^3 + x^4 + x^3, x, {p}*x + {p}^2*y), y, 101*y)"
    forms = plane_forms(F, 17)
    result = recon.reconstruct(recon.from_forms(forms))
    assert largest_coefficient(result.model) <= 2
    assert same_curve(Counter.of_result(result), Counter("plane", [F], "xy"))


@pytest.mark.parametrize(
    ("Q", "places"), [("a^2 + b^2 + c^2", ["real", "2"]), ("a^2 + b^2 - 3*c^2", ["2", "3"])]
)
def test_a_pointless_conic_comes_with_a_place(Q, places):
    sample = recon.sample(
        curve=(Q, "a^4 + a*b^3 + 2*b*c^3"), point_degree=4, point_kind="conjugate"
    )
    result = recon.reconstruct(enough(sample))
    assert result.model.type == "conic_cover"
    assert result.conic_obstruction in places
    assert "The conic has no point over" in str(result)


def test_a_conic_with_a_point_gives_a_weierstrass_model_unless_it_is_asked_for():
    sample = recon.sample(
        curve="a^2 + b^2 - 13*c^2, a^4 + a*b^3 + 2*b*c^3", point_degree=4, point_kind="conjugate"
    )
    for conic, kind in ((False, "weierstrass"), (True, "conic_cover")):
        result = recon.reconstruct(enough(sample), conic=conic)
        assert (result.model.type, result.conic_obstruction) == (kind, None)
        assert is_the_sample(result, sample)


def test_a_cover_of_an_indefinite_conic_is_reduced():
    result = recon.reconstruct(enough(recon.sample(3, seed=224474)), conic=True)
    assert largest_coefficient(result.model) < 10_000  # the curve's own is 823


HARD = int(pari("nextprime(10^60) * nextprime(3 * 10^60)"))


def test_factoring_is_bounded():
    factorer = factoring.Factorer()
    assert factorer.primes(fmpz(HARD) * 12 * 1000003) == [2, 3, 1000003]
    assert factorer.left_over == HARD


def test_what_factoring_leaves_undecided_is_said():
    sample = recon.sample(
        curve=(f"a^2 + b^2 - {HARD}*c^2", "a^4 + a*b^3 + 2*b*c^3"),
        point_degree=4,
        point_kind="conjugate",
        scramble=False,
    )
    result = recon.reconstruct(enough(sample))
    assert result.verified
    assert result.model.type == "conic_cover"
    assert is_the_sample(result, sample)
    assert "may not be minimal" in result.notes[-1]
    assert result.conic_obstruction == "2" if HARD % 4 == 3 else "undecided" in result.notes[0]


def test_a_basis_with_huge_denominators():
    stored = json.loads(recon.example("quartic").to_json())
    a, b, c = stored["forms"]
    mixed = [
        [Fraction(x, HARD) + 7**50 * y for x, y in zip(s, t, strict=True)]
        for s, t in zip(a, b, strict=True)
    ]
    result = recon.reconstruct(recon.from_forms([mixed, b, c], field=13))
    assert largest_coefficient(result.model) <= 2
    assert result.notes == ()


@pytest.mark.parametrize("f", ["6*x^8 - 7776", "x^8 + 126*x^4 + 81", "-10*x^8 + 100000"])
def test_the_smallest_of_several_minimal_models(f):
    for seed in range(2):
        sample = recon.sample(curve=f, point_degree=2, point_kind="conjugate", seed=seed)
        assert len(recon.reconstruct(enough(sample)).model.f) <= 3


@given(
    st.integers(2, 5),
    st.sampled_from([2, 3, 2**89 - 1]),
    st.lists(st.tuples(st.integers(-3, 3), st.integers(0, 6)), min_size=13, max_size=13),
    st.tuples(st.integers(0, 4), st.integers(0, 3)),
)
def test_minimal_models_have_the_discriminant_that_pari_finds(g, p, terms, move):
    f = fmpz_poly([c * p**k for c, k in terms[: 2 * g + 2]] + [p ** terms[-1][1]])
    f, primes = f(fmpz_poly([move[0], p ** move[1]])), sorted({2, p})
    assume(f.discriminant() != 0)
    least = pari(f"hyperellminimaldisc(Polrev({f.coeffs()}), {primes})")
    for model in minimal_models(f, g, primes):
        assert pari(f"hyperelldisc(Polrev({model.f.coeffs()}))") == least * 2 ** (8 * g + 4)


@pytest.mark.parametrize("g", [10, 14, 20])
def test_a_model_of_high_genus_that_is_far_from_minimal_at_2(g):
    f = fmpz_poly([k % 7 + 1 for k in range(2 * g + 2)] + [1])
    far = fmpz_poly([c << (2 * g + 2 - k) for k, c in enumerate(f.coeffs())])(fmpz_poly([1, 1]))
    for model in minimal_models(far, g, [2]):
        assert model.f.discriminant() == (4 * f).discriminant()


def test_among_equal_models_the_coordinates_stay_as_released():
    assert list(map(str, recon.modular("X0(22)").forms)) == ["-x", "-1"]
