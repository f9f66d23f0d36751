"""The curves that a modular curve covers, and the cache that holds them."""

import pytest

from recon.goals.points import ancestors as module
from recon.modular_curves.groups.cosets import Cosets
from recon.modular_curves.names import named

# The index and genus of X0(44), X0(22) and X0(11).
BELOW_X0_88 = [(72, 4), (36, 2), (12, 1)]


@pytest.fixture(autouse=True)
def empty_cache(monkeypatch):
    monkeypatch.setattr(module, "_KNOWN", {})


def groups(found):
    return [(ancestor.degree, ancestor.genus) for ancestor in found if not ancestor.is_quotient]


@pytest.mark.parametrize("finished", range(4))
def test_an_interrupt_leaves_the_cache_usable(monkeypatch, finished):
    parents, calls = Cosets.parents, []

    def interrupted(cosets):
        calls.append(cosets)
        if len(calls) == finished + 1:
            raise KeyboardInterrupt
        return parents(cosets)

    monkeypatch.setattr(Cosets, "parents", interrupted)
    with pytest.raises(KeyboardInterrupt):
        list(module.ancestors(named("X0(88)")))
    assert groups(module.ancestors(named("X0(88)"))) == BELOW_X0_88


def test_a_walk_goes_on_when_another_empties_the_cache(monkeypatch):
    monkeypatch.setattr(module, "_REMEMBERED", 0)
    walk = module.ancestors(named("X0(88)"))
    first = next(walk)
    list(module.ancestors(named("X0(11)")))
    assert groups([first, *walk]) == BELOW_X0_88
