"""Local obstructions of curves that are chosen first."""

import pytest
from flint import fmpz_poly
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from oracles import pari

import recon
from recon.goals.points.local.hensel import takes_a_square


def obstructions(curve):
    point = {"point_degree": 4} if "y" in curve else {"point_degree": 2, "point_kind": "conjugate"}
    sample = recon.sample(curve=curve, scramble=False, **point)
    return recon.reconstruct(sample.expansions(30), conic="a" in curve).local_obstructions()


@pytest.mark.parametrize(
    ("curve", "places"),
    [
        ("x^4 + y^4 + 1", ("real", 2, 5, 29)),  # the classical ones of Fermat's quartic
        ("x^4 + y^4 - 2", ()),  # it has (1, 1)
        ("-x^6 - 1", ("real", 2, 7)),  # modulo 7 its values are -1 and -2
        ("(x^2 - 13)*(x^2 - 17)*(x^2 - 221)", ()),  # a root at every place
        ("1000003*x^6 + 2*1000003^2", None),
    ],
)
def test_known_curves(curve, places):
    found = obstructions(curve)
    assert found.undecided == ()
    # 2 is no square modulo that prime, and the valuation of any other value is odd.
    assert 1000003 in found.places if places is None else found.places == places


def test_a_conic_cover_and_its_other_model_agree():
    cover = obstructions("a*c - b^2, -a^4 - 3*c^4")
    assert cover == obstructions("-x^8 - 3")
    assert "real" in cover.places


@settings(max_examples=60)
@given(st.lists(st.integers(-40, 40), min_size=3, max_size=5), st.sampled_from([2, 3, 5]))
def test_square_values_against_a_search(coefficients, p):
    f = fmpz_poly(coefficients)
    assume(f.degree() > 1 and f.resultant(f.derivative()) % p**5)
    values = (int(f(x)) for x in range(p ** (11 if p == 2 else 5)))
    seen = any(not v or pari(f"issquare({v} + O({p}^40))") for v in values)
    assert takes_a_square(f, p) == seen


def test_other_fields_are_refused():
    sample = recon.sample(genus=2, ground_field="t^2 + 1")
    with pytest.raises(recon.InputError, match="over Q"):
        recon.reconstruct(sample.expansions(13)).local_obstructions()


def test_a_root_whose_digits_never_end():
    assert takes_a_square(fmpz_poly([3, 3]), 2)  # at x = 2
