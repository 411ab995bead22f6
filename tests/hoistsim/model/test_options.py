import pytest

from hoistsim.model.options import option, options_as


@pytest.mark.parametrize(
    ("style", "named"),
    [
        ("keywords", "parts_per_cycle='best'"),
        ("flags", "--parts-per-cycle best"),
        ("words", "parts per cycle: best"),
    ],
)
def test_an_option_is_named_as_its_reader_knows_it(style, named):
    with options_as(style):
        assert option("parts_per_cycle", "best") == named
    assert option("parts_per_cycle") == "parts_per_cycle"
