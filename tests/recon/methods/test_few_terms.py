"""With few terms, a run gives the right curve or asks for more. It never guesses."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from oracles import Counter, is_the_sample, pari, plane_forms, same_curve

import recon


def sweep_prefixes(expansions, is_right):
    """The least length that works. Any error but TooFewTerms fails the test."""
    least, promised = None, set()
    for n in range(expansions.terms + 1):
        try:
            result = recon.reconstruct(expansions, terms=n)
        except recon.TooFewTerms as error:
            assert least is None
            assert error.given == n < error.needed
            assert error.exit_code == 3
            promised.add(error.needed)
            continue
        assert result.terms_used <= n
        assert is_right(result)
        least = least or n
    for n in promised:
        assert (
            n > expansions.terms or recon.reconstruct(expansions, terms=n, simplify=False).verified
        )
    return least


HYPERELLIPTIC = st.tuples(
    st.sampled_from(
        [("weierstrass", 2), ("weierstrass", 3), ("weierstrass", 4), ("conic_cover", 3)]
    ),
    st.sampled_from(
        [
            (1, "generic"),
            (1, "weierstrass"),
            (2, "generic"),
            (2, "conjugate"),
            (3, "weierstrass"),
            (4, "conjugate"),
        ]
    ),
)
QUARTICS = st.tuples(st.just(("plane", 3)), st.sampled_from([(m, "generic") for m in (1, 2, 4)]))


@settings(max_examples=20)
@given(HYPERELLIPTIC | QUARTICS, st.integers(0, 10**6))
def test_every_prefix_of_random_curves(shape, seed):
    (model, genus), (degree, kind) = shape
    sample = recon.sample(genus, model=model, point_degree=degree, point_kind=kind, seed=seed)
    bound = recon.plan(genus, point_degree=degree).terms
    assert sweep_prefixes(sample.expansions(bound), lambda result: is_the_sample(result, sample))


def test_every_prefix_of_a_trigonal_curve():
    expansions = recon.sample(5, model="trigonal", point_degree=2).expansions(13)
    whole = recon.reconstruct(expansions, simplify=False)
    assert (
        sweep_prefixes(
            expansions, lambda result: result.genus == 5 and recon.verify(expansions, result)
        )
        == whole.terms_used
    )


def test_a_quartic_that_looks_hyperelliptic_for_8_terms():
    F = "(y - x^2) * (1 + x^2 + 2*x*y - y + 3*x) + y^4"
    forms = plane_forms(F, 17)
    assert pari.valuation(forms[0] * forms[2] - forms[1] ** 2, pari("q")) == 8
    quartic = Counter("plane", [F], "xy")
    assert (
        sweep_prefixes(
            recon.from_forms(forms), lambda result: same_curve(Counter.of_result(result), quartic)
        )
        > 8
    )


@pytest.mark.parametrize(("model", "kind"), [("weierstrass", "weierstrass"), ("plane", "generic")])
def test_a_rational_point_with_a_uniformizer_over_a_larger_field(model, kind):
    sample = recon.sample(3, model=model, point_kind=kind, field_degree=4)
    expansions = sample.expansions(17)
    assert expansions.field.degree == 4
    assert sweep_prefixes(expansions, lambda result: is_the_sample(result, sample)) >= 14


def test_one_term_can_be_enough():
    sample = recon.sample(3, model="plane", point_degree=14, scramble=False)
    assert is_the_sample(recon.reconstruct(sample.expansions(1)), sample)


@pytest.mark.parametrize("g", [2, 3, 4])
def test_two_curves_share_4g_plus_4_terms(g):
    """y^2 = x + x^2 + c x^(2g+2) at (0, 0), with dq = dx/y, so that x'' = f'(x)/2."""
    curves = [f"x + x^2 + {c}*x^{2 * g + 2}" for c in (1, 2)]
    n = 4 * g + 5
    solve = f"my(X = O(q^{n})); for(i = 1, {n}, X = intformal(intformal(subst(deriv(%s), x, X) / 2 + O(q^{n}), q), q)); vector({g}, k, X^(k-1) + O(q^{n}))"
    first, second = (recon.from_forms(pari(solve % f)) for f in curves)
    assert first.truncate(n - 1).to_json() == second.truncate(n - 1).to_json()
    counters = [Counter("weierstrass", [f], "x") for f in curves]
    assert not same_curve(*counters)
    for expansions, counter in zip((first, second), counters, strict=True):
        with pytest.raises(recon.TooFewTerms, match=f"{n - 1} given, {n} suffice"):
            recon.reconstruct(expansions, terms=n - 1)
        assert same_curve(Counter.of_result(recon.reconstruct(expansions)), counter)


def test_the_degree_of_a_conjugate_point_is_proved_and_not_assumed():
    sample = recon.sample(5, point_degree=4, point_kind="conjugate")
    stored = sample.expansions(8).to_json().replace('"point_degree":4,', "")
    result = recon.reconstruct(recon.loads(stored))
    assert (result.point_degree, result.assumptions) == (4, ())
    assert is_the_sample(result, sample)


@pytest.mark.parametrize(
    ("options", "calls"),
    [
        ({"genus": 2}, [8]),
        ({"genus": 2, "point_kind": "weierstrass"}, [8, 13]),
        ({"genus": 3, "point_degree": 2}, [6]),
        ({"genus": 3, "model": "plane"}, [10, 14]),
    ],
)
def test_a_lazy_source_is_asked_for_few_terms_in_few_calls(options, calls):
    sample = recon.sample(**options)
    source = recon.Source(sample.expansions, genus=sample.genus, point_degree=sample.point_degree)
    result = recon.reconstruct(source)
    assert source.calls == calls
    assert result.terms_used == calls[-1]
    assert is_the_sample(result, sample)


def test_sources_that_run_dry_or_change_their_mind():
    def forms(n, scale=1):
        return pari(f"[{scale}, q] / sqrt(q^5 + 3*q + 4 + O(q^{n}))")

    assert recon.reconstruct(recon.Source(forms, spare_terms=3)).terms_spare == 3
    with pytest.raises(recon.TooFewTerms, match="5 given, 8 suffice"):
        recon.reconstruct(recon.Source(lambda n: forms(min(n, 5))))
    with pytest.raises(recon.InputError, match="changed between two calls"):
        recon.reconstruct(recon.Source(lambda n: forms(n, scale=n)))
    with pytest.raises(recon.InputError, match="2 forms, and the genus is 3"):
        recon.reconstruct(recon.Source(forms, genus=3))
