"""Lists of modular curves, laid out as the LMFDB's searches give them for download."""

import json

import pytest

import recon
from recon.modular_curves.names import curve_of
from recon.reading.stored.search_lists import groups_in_list

A, B = "[[1, 1, 0, 1], [2, 0, 0, 1], [1, 0, 0, 2]]", "[[1, 1, 0, 1], [5, 0, 0, 1], [1, 0, 0, 5]]"
NAMES = '["label", "name", "q_gonality_bounds", "generators"]'
ROWS = [f'"11.12.1.a.1", "X0(11)", [2, 2], {A}', f'"23.24.2.a.1", NONE, [2, 2], {B}']
LINKS = (f'"=HYPERLINK(""/knowledge/show/x"", ""{name}"")"' for name in ("label", "generators"))


def listed(row, none):
    return ",\n".join(row.format(cells.replace("NONE", none)) for cells in ROWS)


LISTS = {
    "magma": f"// Modular curves\ncolumns := {NAMES};\ndata := [\n{listed('[*{}*]', '[]')}\n];\n"
    "function create_record(row)\n    out := rec<RecFormat|generators:=row[4]>;\nend function;\n",
    "sage": f"# Modular curves\ncolumns = {NAMES}\ndata = [\n{listed('[{}]', 'None')}\n]\n",
    "gp": f"\\\\ Modular curves\ncolumns = {NAMES};\ndata = {{[\n{listed('[{}]', 'null')}\n]}};\n",
    "text": "# Each entry in the following data list has the form:\n"
    "#    [Label, Level, $\\operatorname{GL}_2(\\mathbb{Z}/N\\mathbb{Z})$-generators]\n\n"
    f'"11.12.1.a.1"\t11\t{A}\n"23.24.2.a.1"\t23\t{B}\n\n\n# Label --\n',
    "csv": f'{",".join(LINKS)}\n11.12.1.a.1,"{A}"\n23.24.2.a.1,"{B}"\n',
    "spreadsheet": f"sep=;\nMy curves;\nLabel;Generators\n11.12.1.a.1;{A}\n23.24.2.a.1;{B}\n;\n",
}


@pytest.mark.parametrize("text", LISTS.values(), ids=LISTS)
def test_each_row_is_a_group(text):
    groups = [curve_of(row) for _, row in groups_in_list(text)]
    assert [(G.label, G.level, G.index, G.genus) for G in groups] == [
        ("11.12.1.a.1", 11, 12, 1),
        ("23.24.2.a.1", 23, 24, 2),
    ]


@pytest.mark.parametrize("read", [curve_of, recon.load])
@pytest.mark.parametrize("text", LISTS.values(), ids=LISTS)
def test_readers_of_one_curve_point_to_the_batch(text, read, tmp_path):
    (path := tmp_path / "list.txt").write_text(text)
    with pytest.raises(recon.InputError, match="search of the LMFDB: `recon batch"):
        read(path)


@pytest.mark.parametrize(
    "text, cause",
    [
        (LISTS["sage"][:-20], "cut short"),
        (LISTS["sage"].replace("None, ", ""), "line 5: this row has 3 entries"),
        (LISTS["csv"].replace("generators", "genus"), "has no generators: select that column"),
    ],
)
def test_faulty_lists(text, cause):
    with pytest.raises(recon.InputError, match=cause):
        groups_in_list(text)


def test_a_batch_does_each_row(tmp_path):
    (path := tmp_path / "list.m").write_text(LISTS["magma"])
    recon.batch([path], out := tmp_path / "out.jsonl", jobs=1)
    results = map(json.loads, out.read_text().splitlines())
    assert {r["label"]: r["genus"] for r in results} == {"11.12.1.a.1": 1, "23.24.2.a.1": 2}
