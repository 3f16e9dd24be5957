import pytest

from nifsp import InputError
from nifsp.formats.headings import Vocabulary, find_heading, named_columns

ROLES = ("job", "due")


def test_words_match_whatever_their_case_accents_and_punctuation():
    sheet = Vocabulary("sheet")
    assert sheet.has("FÄLLIG am (h)", "due")
    assert sheet.only("orderNo.", "job", beside=["id"])
    assert not sheet.only("Order picking", "job", beside=["id"])
    assert (sheet.rank("Due", "due"), sheet.rank("Original due", "due")) == (0, None)


@pytest.mark.parametrize("given", [{"due": "Ship=by"}, "due=Ship=by", ["due = Ship=by"] * 2])
def test_a_role_is_named_in_any_form(given):
    assert named_columns(given, ROLES) == {"due": "Ship=by"}


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ("due", "ROLE=HEADING"),
        (7, "ROLE=HEADING"),
        ("lag=Cooling", "role 'lag'"),
        (["due=a", "due=b"], "both"),
    ],
)
def test_a_bad_role_is_refused(given, message):
    with pytest.raises(InputError, match=message):
        named_columns(given, ROLES)


def test_the_closest_spelling_of_a_heading_wins():
    headings = ["t", "T", "Kiln (h)", "a", "a"]
    assert [find_heading(name, headings, "x") for name in ("t", "T", "kiln")] == [0, 1, 2]
    for name, message in (("a", "2 columns"), ("oven", "no column 'oven'")):
        with pytest.raises(InputError, match=message):
            find_heading(name, headings, "x")
