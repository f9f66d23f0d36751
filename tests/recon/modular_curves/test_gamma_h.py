"""The curves from X1(N) to X0(N) take their forms from PARI, however their groups are given."""

import pytest
from oracles import pari

import recon
from recon.modular_curves.forms.intermediate import as_intermediate
from recon.modular_curves.groups.residue_matrices import invert, multiply
from recon.modular_curves.groups.subgroups import evident_intermediate


def disguised(group, transpose=False):
    N, A = group.level, (2, 1, 5, 3)
    moved = [multiply(multiply(A, B, N), invert(A, N), N) for B in group.generators]
    return recon.Group(N, moved, acts_on="rows" if transpose else "columns")


@pytest.mark.parametrize(
    "name", ["X0(9)", "X0(50)", "X0(91)", "X1(8)", "X1(20)", "XH(37, [6])", "XH(63, [2, 13])"]
)
def test_the_formulas_agree_with_the_orbits(name):
    group = recon.Group.named(name)
    other = disguised(group)
    assert evident_intermediate(group)
    assert not evident_intermediate(other)
    assert (group.index, group.genus, group.cusps) == (other.index, other.genus, other.cusps)


@pytest.mark.parametrize(("name", "N"), [("X0(101)", 101), ("X1(25)", 25)])
@pytest.mark.parametrize("transpose", [False, True])
def test_a_conjugate_group_is_recognised(name, N, transpose):
    group = disguised(recon.Group.named(name), transpose)
    assert as_intermediate(group).level == N
    assert group.genus == pari(f"mfdim([{N}, 2, {int(name[1] == '0')}], 1)" if N == 101 else 12)


@pytest.mark.parametrize("name", ["Xsp(11)", "Xns+(17) x X0(2)", "X1(2,22)"])
def test_other_groups_are_not_taken_for_one(name):
    group = recon.Group.named(name)
    assert group.genus >= 6
    assert as_intermediate(group) is None


def test_the_rational_cusps_of_x1_and_of_its_transpose_have_other_widths():
    group = recon.Group.named("XH(41, [9])")
    for version, width in ((group, 41), (disguised(group, transpose=True), 1)):
        assert {c.width for c in version.cusps if c.degree == 1} == {width}
        assert recon.cusp_forms(version).expansions(5).cusp_width == width


def test_j_and_the_cusps_of_an_intermediate_curve():
    result = recon.modular("XH(29, [12])", points=True, height=1)
    assert result.genus == 8
    assert [p.j for p in result.points] == [None] * 7
