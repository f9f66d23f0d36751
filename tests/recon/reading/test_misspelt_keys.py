"""A misspelt key is an error if it could change the answer, and otherwise a warning."""

import json

import pytest

import recon
from recon.modular_curves.names import curve_of

GENERATORS = [[1, 0, 0, 7], [3, 0, 4, 7], [5, 0, 4, 7], [5, 4, 0, 3]]
GROUP = {"level": 8, "generators": GENERATORS}
FORMS = {"field": "z^2 + 1", "forms": [[1, 0, 0], [0, 1, 0]]}
SCRIPT = f"level := 8; gens := {GENERATORS}; genus := 3;"


@pytest.mark.parametrize("key", ["acts-on", "actsOn", "Acts on", "act_on", "acts_no", "action"])
def test_a_misspelt_side_is_refused(key):
    with pytest.raises(recon.InputError, match='is it "acts_on"'):
        curve_of(json.dumps(GROUP | {key: "rows"}))


def test_a_misspelt_side_matters_only_if_it_is_not_the_one_in_force():
    text = json.dumps(GROUP | {"acts-on": "columns"})
    with pytest.warns(UserWarning, match='is it "acts_on"'):
        assert curve_of(text).group.generators[1] == (3, 0, 4, 7)
    with pytest.raises(recon.InputError, match='is it "acts_on"'):
        curve_of(text, "rows")


@pytest.mark.parametrize(
    "document, meant",
    [
        ({"name": "X0(23)", "level": 8, "gens": GENERATORS}, "generators"),
        ({"Level": 8, "Generators": GENERATORS}, "level"),
        (GROUP | {"acts_on": "columns", "acts-on": "rows"}, "acts_on"),
    ],
)
def test_other_keys_of_a_group(document, meant):
    with pytest.raises(recon.InputError, match=f'is it "{meant}"'):
        curve_of(json.dumps(document))


def test_a_script_may_state_its_side():
    assert curve_of(f'{SCRIPT} acts_on := "rows";').group.generators[1] == (3, 4, 0, 7)
    with pytest.raises(recon.InputError, match='is it "acts_on"'):
        curve_of(f'{SCRIPT} ActsOn := "rows";')


@pytest.mark.parametrize(
    "entries, meant",
    [
        ({"diferential": "dq/q"}, "differential"),
        ({"Orbits": True}, "orbits"),
        ({"params": ["t"]}, "parameters"),
        ({"function": {"j": {}}}, "functions"),
        ({"ground-field": {"polynomial": "t^2 + 1"}}, "ground_field"),
        ({"ground_field": {"polynomial": "t^2 + 1", "generater": "-z"}}, "generator"),
        ({"functions": {"j": {"series": "q + O(q^2)", "degre": 2}}}, "degree"),
        ({"padded": {"from": [None, 2], "units": "1/2"}}, "unit"),
    ],
)
def test_keys_of_expansions_that_matter(entries, meant):
    with pytest.raises(recon.InputError, match=f'is it "{meant}"'):
        recon.loads(json.dumps(FORMS | entries))


def test_harmless_keys_get_a_warning():
    with pytest.warns(UserWarning, match='is it "label"'):
        recon.loads(json.dumps(FORMS | {"lable": "mine"}))
    with pytest.warns(UserWarning, match='is it "differential"'):
        read = recon.loads(json.dumps(FORMS | {"diferential": "dq/q"}), differential="dq/q")
    assert read.differential == "dq/q"


@pytest.mark.filterwarnings("error")
def test_keys_with_a_meaning_of_their_own_are_ignored():
    extra = {"genus": 3, "degree": 4, "newforms": ["32.2.a.a"], "obstructions": [], "parents": []}
    assert curve_of(json.dumps(GROUP | extra)).level == 8
    assert recon.loads(json.dumps(FORMS | extra)).genus == 2
