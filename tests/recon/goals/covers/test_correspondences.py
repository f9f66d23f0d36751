"""Maps between curves that are chosen first, from their forms in one uniformizer."""

import json

import pytest
from flint import fmpq

import recon
from lazyseries import Field, q


def forms(series, terms, **options):
    return recon.from_forms([s[:terms] for s in series], **options)


def double_cover(x, terms, differential="dq"):
    """y^2 = f(x^2), of genus 5, above v^2 = f(u), of genus 2."""
    y = (x**12 + 2 * x**4 - 3 * x**2 + (4 if x[0] == 0 else 1)).sqrt()
    above = [x**k * x.derivative() / y for k in range(5)]
    below = [x ** (2 * k) * (x * x).derivative() / y for k in range(2)]
    return forms(above, terms), forms(below, terms, differential=differential)


@pytest.mark.parametrize("x", [1 + q + q**3, q + q**2], ids=["unramified", "ramified"])
def test_a_double_cover(x, command, file):
    above, below = double_cover(x, 60)
    found = recon.map_between(above, below)
    assert (found.degree, found.source.genus, found.target.genus, found.choices) == (2, 5, 2, None)
    assert len(found.fibre(found.evaluate(found.source.point))) == (2 if x[0] else 1)
    files = [file(data.to_json(), f"{k}.json") for k, data in enumerate((above, below))]
    code, output, _ = command("map", *files, "--json")
    assert code == 0
    assert json.loads(output)["degree"] == 2
    assert "takes the source's series" in command("verify", *files, file(output), "--proof")[1]
    other = json.loads(output)  # a true map, but not that of the series
    other["coordinates"]["y"]["numerator"] = f"-({other['coordinates']['y']['numerator']})"
    assert command("verify", file(json.dumps(other)))[0] == 0
    assert command("verify", *files, file(json.dumps(other)))[0] == 1


@pytest.mark.parametrize("terms", [6, 32], ids=["for the models", "for the map"])
@pytest.mark.parametrize("x", [1 + q + q**3, q + q**2], ids=["unramified", "ramified"])
def test_short_inputs_are_refused_until_they_suffice(x, terms):
    with pytest.raises(recon.TooFewTerms, match="of the map") as short:
        recon.map_between(*double_cover(x, terms))
    enough = recon.map_between(*double_cover(x, short.value.needed))
    assert enough.coordinates == recon.map_between(*double_cover(x, 120)).coordinates


def test_series_in_a_power_of_q_keep_the_uniformizer_of_the_source(command, file):
    y = (q**6 + q**2 + 1).sqrt()
    above = file(f"[{(1 / y).truncate(40)}, {(q / y).truncate(40)}]", "above.txt")
    for sections, genus, degree in [([q**0, q**3], 0, 6), ([q**0, q**2, y], 1, 2)]:
        below = file(
            json.dumps({"genus": genus, "sections": [str(s.truncate(40)) for s in sections]})
        )
        code, output, _ = command("map", above, below, "--degree", 6 - 4 * genus, "--json")
        assert code == 0
        assert json.loads(output)["degree"] == degree


def test_a_quartic_above_an_elliptic_curve_at_an_irrational_point():
    K = Field([-2, 0, 0, 0, 1])
    x, z = 1 + q, K.generator
    y = z * ((x**4 + x) / 2).sqrt().sqrt()  # y^4 = x^4 + x, and v = y^2 has v^2 = x^4 + x
    above = forms([w / y**3 for w in (1 + 0 * q, x, y)], 30)
    below = forms([1 + 0 * y, x, x * x, y * y], 30, genus=1)
    with pytest.raises(recon.InputError, match="give the degree"):
        recon.map_between(above, below)
    found = recon.map_between(above, below, degree=3)
    assert found.degree == 2
    assert found.target.jacobian.j_invariant == 0
    with pytest.raises(recon.NotVerified, match="no map of degree at most 1"):
        recon.map_between(above, below, degree=1)


def test_lazy_sources():
    x = q + q**2
    y = (x**6 + 2 * x**2 + 1).sqrt()
    above = recon.Source(lambda n: [x.derivative() / y, x * x.derivative() / y])
    below = recon.Source(lambda n: [1 + 0 * q, x * x, y], genus=1)
    assert recon.map_between(above, below, degree=2).degree == 2


def test_unrelated_curves_and_wrong_orders():
    above, below = double_cover(1 + q, 60)
    y = (q**5 + q * fmpq(1, 3) + 1).sqrt()
    with pytest.raises(recon.NotVerified, match="no map of degree at most 4"):
        recon.map_between(above, forms([1 / y, q / y], 60))
    with pytest.raises(recon.InputError, match="wrong order"):
        recon.map_between(below, above)
    with pytest.raises(recon.InputError, match="or both by expansions"):
        recon.map_between(above, "X0(11)")
    with pytest.raises(recon.NotACurve, match="because the map ramifies"):
        recon.map_between(*double_cover(q + q**2, 60, None))
