"""The reader that picks, horizons, tops and wavelets share."""

import numpy as np
import pytest

from velpick.core.errors import VelpickError
from velpick.core.io.text_file import text_file
from velpick.core.io.text_table import parse_table


def parsed(text):
    return parse_table(text_file(text, "a.txt"))


def test_names_with_spaces_units_and_line_numbers():
    table = parsed(
        "Well 7\n\nName  Seabed_TWT (msec)\nDawson Canyon 984.5\n# gap\nTop Logan 1136\n"
    )
    column = table.find("twt")
    assert (table.unit(column), table.line_numbers, table.preamble) == ("ms", [4, 6], ("Well 7",))
    assert table.texts(0) == ["Dawson Canyon", "Top Logan"]
    assert table.numbers(column).tolist() == [984.5, 1136]


@pytest.mark.parametrize(
    "cell", ["1234.5", "1234,5", "1.234,5", "1,234.5", "1\u202f234,5", "1'234.5", "1.2345D3"]
)
def test_a_number_in_any_locale(cell):
    assert parsed(f"a;b\n1;{cell}\n").numbers(1).tolist() == [1234.5]


def test_a_mark_that_nothing_settles_is_not_guessed():
    with pytest.raises(VelpickError, match=r"line 2: 1,500 could be 1\.5 or 1500"):
        parsed("a\tb\n1\t1,500\n").numbers(1)


def test_blanks_and_nulls_are_missing_only_where_allowed():
    table = parsed("a,b\n1,5\n2,6\n3,-999.25\n4,NaN\n")
    np.testing.assert_equal(table.numbers(1, blanks=True), [5, 6, np.nan, np.nan])
    with pytest.raises(VelpickError, match="line 5"):
        table.numbers(1)


def test_two_units_in_one_column_are_refused():
    with pytest.raises(VelpickError, match="line 3: 2 s is in a column of ms"):
        parsed("a,b\n1,400 ms\n2,2 s\n").unit(1)
