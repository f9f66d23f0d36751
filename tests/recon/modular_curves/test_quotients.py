"""Atkin-Lehner quotients and further names, against the literature and PARI's modular forms."""

import json

import pytest
from flint import fmpq, fmpq_poly
from oracles import Counter, pari, same_curve

import recon
from recon.modular_curves.forms.other_cusps import EisensteinRing, Place
from recon.modular_curves.moduli import Quotient


@pytest.mark.parametrize(
    ("name", "f"),
    [
        ("X0+(67)", "x^6 + 2*x^5 + x^4 - 2*x^3 + 2*x^2 - 4*x + 1"),
        ("X0+(73)", "x^6 + 2*x^5 + x^4 + 6*x^3 + 2*x^2 - 4*x + 1"),
        ("X0+(103)", "x^6 + 6*x^5 + 5*x^4 + 2*x^3 + 2*x^2 + 1"),
    ],
)
def test_published_equations(name, f):
    """Balakrishnan, Best, Bianchi, Lawrence, Müller, Triantafillou and Vonk."""
    result = recon.modular(name, points=True)
    assert same_curve(Counter.of_result(result), Counter("weierstrass", [f], "x"))
    assert len(result.points) == (8 if "103" in name else 10)
    assert result.maps == {}


@pytest.mark.parametrize(
    ("name", "N", "involutions"),
    [
        ("X0(30)/w2", 30, [2]),
        ("X0(66)/w2,w3", 66, [2, 3]),
        ("X0(78)/<w6>", 78, [6]),
        ("X0+(125)", 125, [125]),
        ("X0*(144)", 144, [16, 9]),
        ("X_0(60)/w_4", 60, [4]),
        ("X0(88)/w11", 88, [11]),
        ("X0(403)", 403, []),
    ],
)
def test_the_forms_are_paris_invariant_ones(name, N, involutions):
    forms = recon.cusp_forms(name).expansions(40)
    ours = pari([[pari(str(c)) for (c,) in form] for form in json.loads(forms.to_json())["forms"]])
    theirs = pari(
        f"""my(mf = mfinit([{N}, 2], 1), K = matid(mfdim(mf)), A);
        foreach({involutions}, Q, A = mfatkininit(mf, Q); K *= matker((A[2] / A[3] - 1) * K));
        mfcoefs(mf, 40) * K""".replace("\n", " ")
    )
    both = pari("(L, M) -> matrank(concat(Mat([v~ | v <- L]), M))")(ours, theirs)
    assert forms.genus == theirs.matrank() == both


def test_the_split_cartan_curve_is_a_quotient():
    """X0+(169) is Xsp+(13), which has seven rational points."""
    first, second = recon.modular("X0+(169)", points=True), recon.modular("Xsp+(13)")
    assert same_curve(Counter.of_result(first), Counter.of_result(second))
    assert len(first.points) == 7
    assert sorted(c.degree for c in first.cusps) == [1, 6]


@pytest.mark.parametrize(("name", "cusps"), [("X0(30)/w2", 4), ("X0(60)/w4", 8), ("X0*(1190)", 1)])
def test_the_cusps_of_a_quotient(name, cusps):
    """Each w_Q pairs up the cusps, but for w4, which fixes those of denominator 2, 6, 10 and 30."""
    result = recon.modular(name, points=True, height=5)
    assert [c.degree for c in result.cusps] == [1] * cusps
    assert {c.coordinates for c in result.cusps} <= {P.coordinates for P in result.points}


@pytest.mark.parametrize(("name", "degrees"), [("X0+(125)", [1, 4]), ("X0*(180)", [1, 1, 1, 1])])
def test_the_fields_of_the_cusps(name, degrees):
    """The cusps of denominator d have the field of the gcd(d, N/d)-th roots of 1, which w9 halves."""
    result = recon.modular(name, points=True, height=20)
    assert [c.degree for c in result.cusps] == degrees


@pytest.mark.parametrize(
    ("name", "cusps"),
    [
        ("X0+(96)", [(1, 1), (1, 1), (1, 3), (1, 3), (2, 1), (2, 2)]),
        ("X0(48)/w3", [(1, 1), (1, 1), (1, 4), (1, 16), (2, 1)]),
        ("X0*(164)", [(1, 1), (1, 1)]),
        ("X0(63)/w9", [(1, 1), (1, 1), (1, 7), (1, 7)]),
    ],
)
def test_the_degrees_and_widths_of_cusps_that_no_involution_reaches(name, cusps):
    """w_Q swaps the Q-parts of c and N/c, and the denominator c has the width N/gcd(N, c^2)."""
    result = recon.modular(name, points=True, height=5)
    assert [(c.degree, c.width) for c in result.cusps] == cusps


@pytest.mark.parametrize(("N", "h"), [(27, 3), (32, 4), (36, 6), (49, 7)])
def test_a_newform_at_another_cusp_has_the_values_that_pari_finds_numerically(N, h):
    curve = Quotient(N, [], None)
    ring = EisensteinRing(N, [1], curve.index)

    def newform(n):
        return [[int(c) for c in pari(f"mfcoefs(mfinit([{N}, 2], 0), {n})[2..{n + 1}, 1]")]]

    (ours,) = ring.expand(ring.ratios(2, newform), Place(h, 1), 6)
    values = [f"subst({fmpq_poly(ours.field.coordinates(ours[n]))}, x, z)" for n in range(6)]
    distance = pari(
        f"my(z = exp(2*Pi*I/{h}), mf = mfinit([{N}, 2], 0), p,"
        f"v = mfslashexpansion(mf, mfbasis(mf)[1], [1, 0; {N // h}, 1], 5, 0, &p));"
        f"normlp(v - [{', '.join(values)}])"
    )
    assert distance < 1e-9


def test_j_does_not_descend(command):
    for arguments in (("modular", "X0+(67)"), ("plan", "--group", "X0*(97)")):
        code, _, message = command(*arguments, "--j-map")
        assert code == 2
        assert "does not descend" in message


def test_plans_and_batches_take_names(file, tmp_path):
    assert recon.plan(group="X0*(97)").terms == 17
    assert recon.plan(group="X0(1009)").genus == 83
    lines = file('{"name": "X0+(67)"}\n{"name": "XS4(13)"}\n{"name": "X0(5)/w2"}', "names.jsonl")
    summary = recon.batch(lines, tmp_path / "out.jsonl", jobs=1)
    assert (summary.verified, summary.failed) == (2, 1)
    assert json.loads((tmp_path / "out.jsonl").read_text().splitlines()[0])["label"] == "X0+(67)"


def test_the_exceptional_points_of_level_13():
    """Banwait and Cremona."""
    found = {P.j for P in recon.modular("XS4(13)", points=True, height=5).points}
    assert {
        0,
        fmpq(2**4 * 5 * 13**4 * 17**3, 3**13),
        fmpq(-(2**12) * 5**3 * 11 * 13**4, 3**13),
    } < found


@pytest.mark.parametrize(
    ("name", "index", "genus"),
    [
        ("XH(29, [4])", 60, 4),  # Jeon and Kim
        ("X_H(37; 6)", 342, 16),
        ("XH(13, [1])", 84, 2),
        ("XH(23, [5])", 24, 2),
        ("X0(5) x Xns+(7)", 126, 6),  # Freitas, Le Hung and Siksek
        ("X0(5) × X0(7)", 48, 3),
    ],
)
def test_index_and_genus(name, index, genus):
    group = recon.Group.named(name)
    assert (group.index, group.genus) == (index, genus)


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        ("X0(12)/w2", "no w2"),
        ("X0(30)/w7", "no w7"),
        ("X0(30)/2", "is written"),
        ("X0+(30)/w2", "is written"),
        ("X0*(2001)", "limit is 2,000"),
        ("X1(401)", "limit is 400"),
        ("X0(1999)", "genus"),
        ("XS4(7)", "3 or 5 modulo 8"),
        ("XH(20, [4])", "units"),
        ("X0(4) x Xns(2)", "coprime"),
        ("X0+(5) x X0(7)", "no groups"),
    ],
)
def test_bad_names(name, cause):
    with pytest.raises(recon.InputError, match=cause):
        recon.plan(group=name)
