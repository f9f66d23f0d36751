"""A group far past the limit on the genus is refused before any coset is listed."""

import pytest

import recon
from recon.modular_curves.groups import named_groups
from recon.modular_curves.groups import subgroups as groups

X_397 = 397 * (397**2 - 1) // 2


@pytest.fixture
def no_cosets(monkeypatch):
    monkeypatch.setattr(groups.Orbit, "right_cosets", lambda _: pytest.fail("cosets were listed"))


@pytest.mark.parametrize(
    ("name", "index"),
    [
        ("X(397)", X_397),
        ("X1(399)", 8 * 48 * 360 // 2),
        ("Xns(127)", 127 * 126),
        ("X(19) x Xsp(20)", 19 * 360 // 2 * 20 * 36),
    ],
)
def test_the_index_decides(no_cosets, name, index):
    with pytest.raises(recon.InputError, match=f"the index is {index:,}, so the genus is at least"):
        recon.modular(name)


@pytest.mark.parametrize(
    "call",
    [
        recon.parents,
        recon.cusp_forms,
        lambda G: recon.plan(group=G),
        lambda G: recon.map_between(G, "X(1)"),
        lambda G: recon.map_between("X0(11)", G),
    ],
)
def test_every_function_refuses_a_tiny_group(no_cosets, call):
    with pytest.raises(recon.InputError, match=f"the index is {X_397:,}"):
        call(recon.Group(397, [[1, 0, 0, 5]]))


def test_the_level_of_a_product_decides_before_its_factors_are_made(monkeypatch):
    monkeypatch.setattr(named_groups, "_factor", lambda _: pytest.fail("a factor was made"))
    with pytest.raises(recon.InputError, match=f"the level is {397 * 389:,}"):
        recon.Group.named("Xns(397) x Xns(389)")


@pytest.mark.parametrize("name", ["X(1)", "X(2)", "Xns(2)", "X(8)", "Xns+(12)", "XS4(13)"])
def test_one_orbit_gives_the_index_that_the_cusps_add_up_to(name):
    G = recon.Group.named(name)
    assert G.index == sum(cusp.width * cusp.degree for cusp in G.cusps)
