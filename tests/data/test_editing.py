"""Changes to a TOML file that keep its comments, against the same changes to its keys."""

import copy
import tomllib

from hypothesis import given
from hypothesis import strategies as st

from escgoal.spec import editing

TEXT = '''\
# one
format = 1  # two

[[table]]
file = "a # b.csv"  # three
escapement = { column = "x = y" }
note.text = """
[[table]]
# not a comment
"""

# four
[[table]]
file = "b"

[table.model]  # five
errors = "ar1"

[memo]
to = [
    "x",
]

[[table]]
file = "c"'''
PATHS = [
    ("stock_files",), ("memo", "to"), ("memo", "subject"), ("review", "area"), ("set", "a.csv:model.errors"),
    *(("table", i, *key.split(".")) for i in range(3) for key in ("file", "escapement.cv", "model.curve", "name")),
]  # fmt: skip
VALUES = st.one_of(st.text(max_size=8), st.integers(0, 9), st.lists(st.text(max_size=60), max_size=3))


@given(st.lists(st.tuples(st.sampled_from(PATHS), VALUES), max_size=6))
def test_any_changes_give_the_keys_that_were_asked_for_and_keep_the_comments(changes):
    text, expected = TEXT, copy.deepcopy(tomllib.loads(TEXT))
    for path, value in changes:
        text, holder = editing.with_key(text, path, value), expected
        for part in path[:-1]:
            holder = holder[part] if isinstance(part, int) else holder.setdefault(part, {})
        holder[path[-1]] = value
    assert tomllib.loads(text) == expected
    assert all(each in text for each in ("# one", "  # two", "  # three", "# four\n[[table]]", "  # five"))


def test_a_table_is_removed_with_the_tables_inside_it():
    tables = tomllib.loads(editing.with_key(TEXT, ("table", 1), None))["table"]
    assert ([table["file"] for table in tables], "model" in tables[0]) == (["a # b.csv", "c"], False)
