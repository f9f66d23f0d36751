"""The names of parents."""

import json

import pytest

import recon
from recon.modular_curves.groups.recognition import name_of
from recon.modular_curves.groups.residue_matrices import invert, multiply


def conjugate(G):
    N, C = G.level, (2, 3, 3, 5)
    return recon.Group(N, [multiply(multiply(C, A, N), invert(C, N), N) for A in G.generators])


@pytest.mark.parametrize(
    "name",
    [
        *("X(1)", "X0(12)", "X1(13)", "X(7)", "X1(2,8)", "XH(13, [3])", "XH(24, [5])"),
        *("Xsp(7)", "Xns(9)", "Xsp+(11)", "Xns+(15)", "Xns+LMFDB(15)", "XS4(13)"),
        *("X0(5) x Xns(7)", "Xns(5) x X0(6)", "Xns(2) x X0(3) x Xsp+(5)", "Xns(3) x Xpm1(5)"),
    ],
)
def test_a_conjugate_of_a_named_group_gets_its_name(name):
    found = name_of(conjugate(recon.Group.named(name)))
    assert found.replace("pm", "") == name.replace("pm", "")


def test_a_product_keeps_its_signs_apart():
    assert name_of(recon.Group.named("X1(3) x X1(5)")) == "X1(15)"
    assert name_of(recon.Group.named("Xpm1(5) x X0(3)")) == "XH(15, [4])"


def test_equal_invariants_give_no_name():
    # The transpose fixes no column up to sign, so it is no conjugate.
    named = recon.Group.named("X1(13)")
    other = recon.Group(13, named.generators, acts_on="rows")
    assert (other.index, other.genus) == (named.index, named.genus)
    assert name_of(other) is None


def test_the_command_names_the_parents(command):
    lines = command("parents", "X0(12)")[1].splitlines()
    assert [line.split(": ")[1] for line in lines] == ["X0(6)", "X0(4)"]
    entries = json.loads(command("parents", "Xns(13)", "--json")[1])
    assert [H["name"] for H in entries] == ["Xns+(13)"]
