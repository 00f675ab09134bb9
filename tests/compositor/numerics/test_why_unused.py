from compositor.numerics.unused import Unused
from compositor.wording.unused import WhyUnused, why_unused


def test_every_stored_reason_has_its_phrase():
    assert [why_unused(reason.value).phrase for reason in Unused] == list(WhyUnused)


def test_an_unknown_reason_stays_as_it_is():
    assert why_unused("too cloudy") == "too cloudy"
