"""Lists in xlsx workbooks."""

import datetime
import io
import re
import zipfile

import openpyxl
import pytest

from atlas_server.formats.readers.options import AmbiguousError
from linksynth.errors import InputError, LimitError

POINTS = ((0.5, -1.25), (2, 3.5), (-4.75, 6))


def workbook(**sheets):
    book, file = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(file)
    return file.getvalue()


def repacked(content, member, change):
    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as new:
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if member in name else old.read(name))
    return file.getvalue()


@pytest.mark.parametrize(
    "rows",
    [
        POINTS,
        [["Coupler curve"], [], [None, "Y (mm)", "X (mm)"], *([None, y, x] for x, y in POINTS)],
        [["x", "y"], *([str(x).replace(".", ","), f" {y} mm".replace(".", ",")] for x, y in POINTS)],
        [["when", "x", "y"], *([datetime.date(2024, 3, 1), x, y] for x, y in POINTS), ["Mean", -0.75, 2.75]],
        [["x", *(x for x, _ in POINTS)], ["y", *(y for _, y in POINTS)]],
    ],
    ids=["bare", "titled and shifted", "numbers as text", "dates and a mean", "on its side"],
)
def test_a_sheet_reads_as_a_clean_list(atlas, rows):
    reading = atlas.read_file(workbook(Notes=[["Read me"]], Data=rows))
    assert reading.task.motions[0].positions == POINTS


def test_a_path_beside_another_table_is_found_by_its_letters(atlas):
    rows = [[None, *point, None, "r1", 9.5] for point in POINTS] + [[None] * 4 + ["r2", 3.5, 1]]
    content = workbook(Data=rows)
    with pytest.raises(AmbiguousError, match="--columns 2,3"):
        atlas.read_file(content)
    assert atlas.read_file(content, options={"columns": ["B", "C"]}).task.motions[0].positions == POINTS


def test_several_sheets_need_a_choice(atlas):
    content = workbook(First=[(9, 9), (8, 7)], Second=POINTS)
    with pytest.raises(AmbiguousError, match=r"--sheet Second +3 rows"):
        atlas.read_file(content)
    for sheet in "2", "second":
        assert atlas.read_file(content, options={"sheet": sheet}).task.motions[0].positions == POINTS
    with pytest.raises(InputError, match="Did you mean 'Second'"):
        atlas.read_file(content, options={"sheet": "Secnd"})


def test_a_sheet_called_by_a_number_goes_by_its_name(atlas):
    content = workbook(**{"2": POINTS, "1": [(9, 9), (8, 7)]})
    with pytest.raises(AmbiguousError) as asked:
        atlas.read_file(content)
    for options in {"sheet": "2"}, asked.value.choices[0]["options"]:
        assert atlas.read_file(content, options=options).task.motions[0].positions == POINTS


@pytest.mark.parametrize(
    ("row", "words"),
    [
        ([datetime.date(2024, 5, 1), 2], "row 4, column 1.*2024-05-01"),
        (["#REF!", 2], "row 4, column 1.*#REF!"),
        (["=A1+1", "=B1+1"], "row 4, column 1.*formula"),
    ],
)
def test_a_cell_without_a_number_is_named(atlas, row, words):
    with pytest.raises(InputError, match=words):
        atlas.read_file(workbook(Data=[*POINTS, row]))


def test_what_other_programs_write_is_read(atlas):
    """Strings in the cells, a formula with its value, no cell addresses, and a formatted last row."""
    rows = """<row><c t="inlineStr"><is><r><t>y </t></r><r><t>(cm)</t></r></is></c><c/>
        <c t="str"><f>"x"</f><v>x</v></c></row>
        <row><c><f>1+1</f><v>2</v></c><c/><c><v>1</v></c></row><row><c><v>4</v></c><c/><c><v>3</v></c></row>
        <row r="1048576"><c r="A1048576" s="0"/></row>"""
    sheet = (
        f'<worksheet xmlns="{openpyxl.xml.constants.SHEET_MAIN_NS}"><sheetData>{rows}</sheetData></worksheet>'
    )
    task = atlas.read_file(repacked(workbook(Data=[]), "sheet1", lambda _: sheet)).task
    assert (task.motions[0].positions, task.length_unit) == (((1, 2), (3, 4)), "cm")


def test_an_escaped_line_break_in_a_heading_is_no_word(atlas):
    rows = [["Y_x000D_\n(mm)", "X_x000D_\n(mm)"], *([y, x] for x, y in POINTS)]
    task = atlas.read_file(workbook(Data=rows)).task
    assert (task.motions[0].positions, task.length_unit) == (POINTS, "mm")


def with_saved_values(content, values):
    """As a library that cannot compute formulas saves them."""
    values = iter(values)
    return repacked(
        content,
        "sheet1",
        lambda data: re.sub(rb"<v ?/>|<v></v>", lambda _: b"<v>%d</v>" % next(values), data),
    )


def test_formulas_that_were_never_computed_are_not_zeros(atlas):
    content = workbook(Data=[[k, f"=A{k + 1}^2"] for k in range(3)])
    with pytest.raises(InputError, match=r"row 1, column 2.*formula with no saved value"):
        atlas.read_file(with_saved_values(content, [0, 0, 0]))
    assert atlas.read_file(with_saved_values(content, [0, 1, 4])).task.motions[0].positions == (
        (0, 0),
        (1, 1),
        (2, 4),
    )
    computed = repacked(
        with_saved_values(content, [0, 0, 0]),
        "workbook.xml",
        lambda data: data.replace(b'Load="1', b'Load="0'),
    )
    assert atlas.read_file(computed).task.motions[0].positions == ((0, 0), (1, 0), (2, 0))


@pytest.mark.parametrize(
    "times",
    [
        [datetime.time(0, 0, 59, 500_000), datetime.time(0, 1), datetime.time(0, 1, 4)],
        [datetime.timedelta(hours=hours) for hours in (20, 22, 38)],
        [datetime.datetime(2024, 3, 1, 23) + datetime.timedelta(hours=hours) for hours in (0, 1, 9)],
        ["0:59,5", "1:00,0", "1:04,0"],
    ],
    ids=["times", "durations", "dates", "typed"],
)
def test_a_clock_sets_the_pace(atlas, times):
    content = workbook(
        Data=[["When", "x", "y"], *([time, *point] for time, point in zip(times, POINTS, strict=True))]
    )
    path, crank = atlas.read_file(content, options={"timing": 90}).task.motions
    assert (path.positions, crank.values) == (POINTS, pytest.approx((0, 10, 90)))


def test_a_hidden_sheet_is_read_only_when_it_is_named(atlas):
    content = repacked(
        workbook(Old=[(9, 9), (8, 7)], Data=POINTS),
        "workbook.xml",
        lambda data: data.replace(b'state="visible"', b'state="hidden"', 1),
    )
    assert atlas.read_file(content).task.motions[0].positions == POINTS
    assert atlas.read_file(content, options={"sheet": "Old"}).task.motions[0].positions == ((9, 9), (8, 7))


def test_hidden_rows_are_read_with_a_note(atlas):
    content = repacked(
        workbook(Data=POINTS), "sheet1", lambda data: data.replace(b'r="2"', b'r="2" hidden="1"')
    )
    reading = atlas.read_file(content)
    assert reading.task.motions[0].positions == POINTS
    assert "hidden or filtered rows" in reading.notes[0]


def test_a_bad_cell_on_another_sheet_does_no_harm(atlas):
    content = workbook(Notes=[[datetime.date(2024, 3, 1)]], Data=POINTS)
    content = repacked(content, "sheet1", lambda data: data.replace(b"45352", b"1e30"))
    assert atlas.read_file(content).task.motions[0].positions == POINTS


def test_archives_have_limits(atlas):
    content = workbook(Data=POINTS)
    with pytest.raises(LimitError, match="unzipped"):
        atlas.read_file(repacked(content, "sheet1", lambda data: data + b" " * 60_000_000))
    with pytest.raises(LimitError, match="entities"):
        atlas.read_file(repacked(content, "sheet1", lambda data: b'<!DOCTYPE a [<!ENTITY b "c">]>' + data))
    with pytest.raises(LimitError, match="rows"):
        atlas.read_file(repacked(content, "sheet1", lambda data: data.replace(b'r="3"', b'r="900000000"')))


def test_a_damaged_workbook_is_refused(atlas):
    content = workbook(Data=POINTS)
    for damaged in content[:500], repacked(content, "sheet1", lambda data: data[:-40]):
        with pytest.raises(InputError, match="not a readable xlsx"):
            atlas.read_file(damaged)
