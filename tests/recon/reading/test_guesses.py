"""What a reader guesses is among the assumptions, of the input and of its result."""

import pytest

import recon
from lazyseries import q

F, G = "1 + q^2 + O(q^4)", "q + q^3 + O(q^4)"


@pytest.mark.parametrize(
    "text, options, guess",
    [
        ("[q + O(q^3), q^2 + O(q^3)]", {}, "the differential was taken to be dq/q"),
        ("[q^2 + O(q^6), q^4 + O(q^6)]", {"differential": "dq/q"}, "taken to be q^(2)"),
        (f"[zeta3*q^3 + {F}, {G}]", {}, "cyclotomic of level 3"),
        (f"[a*q^3 + {F}, {G}]", {"field": "z^2 - 2"}, "'a' was taken as the generator"),
        ("[1 + z*x, x]", {"field": "z^2 - 2", "terms": 1}, "variable was taken to be 'x'"),
        ("[1 0 1]\n[0 1 0]", {}, "the rows of the matrix"),
        ("[1, 0; 0, 1; 1, 0]", {}, "the columns of the matrix"),
        (f"f := {F}; g := {G}; h := q^2 + O(q^4); B := [f, g];", {}, "from the list 'B'"),
        (f"f := {F};\ng := {G};\nh := f*g;", {}, "line 3 was skipped"),
        (f"and also q + q^2\n{F}\n{G}", {}, "line 1 was skipped"),
    ],
)
def test_each_guess_is_listed_once(text, options, guess):
    read = recon.loads(text, **options)
    (assumption,) = read.truncate(1).assumptions
    assert guess in assumption
    assert read.notes.count(assumption) == 1


@pytest.mark.parametrize(
    "text", [f"My forms\n[{F}, {G}]", f"f := {F}; g := {G}; B := [f, g]; print B;"]
)
def test_what_the_input_forces_is_no_assumption(text):
    assert recon.loads(text).assumptions == ()


Y = (q**10 + 3 * q**4 + q**2 + 1).sqrt()
WAYS_IN = {
    "stored": lambda: recon.from_forms([(q / Y)[:60], (q**3 / Y)[:60]]),
    "lazy": lambda: recon.from_forms([q / Y, q**3 / Y]),
    "source": lambda: recon.Source(lambda n: [(q / Y)[: n + 1], (q**3 / Y)[: n + 1]]),
}


@pytest.mark.parametrize("way", WAYS_IN)
def test_a_guessed_differential_reaches_the_result(way):
    (assumption,) = recon.reconstruct(WAYS_IN[way]()).assumptions
    assert "dq/q" in assumption


def test_truncations_that_carry_their_dq_leave_nothing_to_guess():
    forms = [(q**k).differential().truncate(5) for k in (2, 3)]
    read = recon.from_forms(forms)
    assert (read.differential, read.assumptions) == ("dq", ())
    with pytest.raises(recon.InputError, match="multiplies dq"):
        recon.from_forms(forms, differential="dq/q")
