"""The cells of an ods file, and workbooks that are small on disk but vast when filled in."""

import io
import json
import re
import subprocess
import sys
import zipfile
from pathlib import Path
from unittest.mock import Mock

import openpyxl
import pytest

from schedlib import TableWarning, read_jobs

DATA = Path(__file__).parents[1] / "data/tables"


def cell(value=None, attributes="", repeated=1):
    if isinstance(value, int | float):
        attributes, value = f'office:value-type="float" office:value="{value}"', None
    text = "" if value is None else f"<text:p>{value}</text:p>"
    repeats = f'table:number-columns-repeated="{repeated}"'
    return f"<table:table-cell {attributes} {repeats}>{text}</table:table-cell>"


def row(*cells, attributes="", repeated=1):
    repeats = f'table:number-rows-repeated="{repeated}"'
    return f"<table:table-row {attributes} {repeats}>{''.join(cells)}</table:table-row>"


def with_part(workbook, name, edit):
    file = io.BytesIO()
    with zipfile.ZipFile(workbook) as old, zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as new:
        for part in old.namelist():
            new.writestr(part, edit(old.read(part).decode()) if part == name else old.read(part))
    return file.getvalue()


def ods(**sheets):
    def edit(xml):
        tables = (f'<table:table table:name="{k}">{v}</table:table>' for k, v in sheets.items())
        start, end = xml.index("<table:table "), xml.index("</office:spreadsheet>")
        return xml[:start] + "".join(tables) + xml[end:]

    return with_part(DATA / "jobs.ods", "content.xml", edit)


def xlsx(*rows):
    """A sheet with the header p, and then these rows of XML."""
    book = openpyxl.Workbook()
    book.active["A1"] = "p"
    book.save(file := io.BytesIO())
    xml = "".join(rows) + "</sheetData>"
    return with_part(file, "xl/worksheets/sheet1.xml", lambda x: x.replace("</sheetData>", xml))


def xlsx_row(number, time, more=""):
    return f'<row r="{number}"><c r="A{number}"><v>{time}</v></c>{more}</row>'


HEADER = row(cell("job"), cell("p"))
TABLE = HEADER + row(cell("A"), cell(3)) + row(cell("B"), cell(4))


def far_cell(column):
    return row(cell(), repeated=1_048_572) + row(cell(repeated=column - 1), cell("x"))


def test_text_runs_and_merged_cells_in_ods():
    comment = "<office:annotation><text:p>Check this</text:p></office:annotation><text:p>"
    name = cell("Pump<text:s/><text:span>hou</text:span>sing").replace("<text:p>", comment)
    header = row(cell("job"), "<table:covered-table-cell/>", *map(cell, "pvau"))
    jobs = read_jobs(ods(S=header + row(name, cell(), cell(3), cell(2, repeated=3))))
    assert jobs.names == ("Pump housing",)
    assert (jobs.normal_time[0], jobs.resource_cost[0], jobs.max_resource[0]) == (3, 2, 2)
    assert len(read_jobs(ods(S=row(cell("p")) + row(cell(3), repeated=2)))) == 2


@pytest.mark.parametrize("stored, hours", [("P1DT2H30M", 26.5), ("PT26H30M00S", 26.5), ("P2D", 48)])
def test_a_duration_in_ods_keeps_its_days(stored, hours):
    duration = cell("2:30", f'office:value-type="time" office:time-value="{stored}"')
    assert read_jobs(ods(S=row(cell("p")) + row(duration))).normal_time.tolist() == [hours]


def test_hidden_rows_in_ods_are_named():
    hidden = row(cell("C"), cell(5), attributes='table:visibility="filter"')
    with pytest.warns(TableWarning, match=r"filter, but read as jobs: row 4 \('C'\)\.$"):
        assert len(read_jobs(ods(S=TABLE + hidden))) == 3


@pytest.mark.parametrize(
    "value, message",
    [
        (cell("80%", 'office:value-type="percentage" office:value="0.8"'), "not a percentage"),
        (cell(None, 'table:formula="of:=1+2"'), "no saved value"),
        (cell("#DIV/0!", 'office:value-type="string" office:string-value=""'), "'#DIV/0!' is not"),
    ],
)
def test_what_is_no_learning_index_in_ods(value, message):
    with pytest.raises(ValueError, match=f"row 2, column 2.*{message}"):
        read_jobs(ods(S=row(cell("p"), cell("learning")) + row(cell(3), value)))


def test_a_sheet_that_is_too_large_can_be_passed_over():
    data = ods(Jobs=TABLE, Log=row(cell(1, repeated=1024), repeated=10**6))
    with pytest.raises(ValueError, match="on 'Log', .* 2,000,000 cells; .* set sheet"):
        read_jobs(data)
    assert read_jobs(data, sheet="Jobs").names == ("A", "B")


def test_a_blank_in_xlsx_keeps_the_place_of_a_cell_that_states_none():
    data = xlsx(
        '<row r="3"><c r="A3" s="0"/><c t="inlineStr"><is><t>time</t></is></c></row>',
        '<row r="4"><c r="B4"><v>3</v></c></row>',
    )
    assert read_jobs(data).normal_time.tolist() == [3]


def restyled(data, old, new):
    def edit(xml):
        assert re.search(old, xml)
        return re.sub(old, new, xml, count=1)

    return with_part(io.BytesIO(data), "xl/styles.xml", edit)


def odd_colour(data):
    return restyled(data, '<color theme="1" ?/>', '<color rgb="0000000"/>')


def empty_fill(data):
    return restyled(data, "<fill><patternFill ?/></fill>", "<fill/>")


def strict(data):
    def edit(xml):
        usual = r"schemas.openxmlformats.org/(spreadsheetml|officeDocument)/2006"
        return re.sub(usual, r"purl.oclc.org/ooxml/\1", xml)

    for name in zipfile.ZipFile(io.BytesIO(data)).namelist():
        data = with_part(io.BytesIO(data), name, edit)
    return data


@pytest.mark.parametrize("rewrite", [odd_colour, empty_fill, strict])
def test_a_workbook_that_openpyxl_cannot_open(rewrite):
    data = rewrite(xlsx(xlsx_row(2, 3), xlsx_row(3, 4.5, '<c r="XFD3" s="0"/>')))
    with pytest.warns(TableWarning, match="Only the values .* hidden rows"):
        assert read_jobs(data).normal_time.tolist() == [3, 4.5]


def test_a_truncated_xls_is_refused_with_a_message():
    data = (DATA / "jobs.xls").read_bytes()
    for length in range(8, 2600, 97):
        with pytest.raises(ValueError, match="cannot read it as an xlsx, xls or ods"):
            read_jobs(data[:length])


def test_a_panic_in_calamine_becomes_a_message(monkeypatch):
    class PanicException(BaseException):
        pass

    def read_with(error):
        book = Mock(**{"from_filelike.side_effect": error})
        monkeypatch.setattr("python_calamine.CalamineWorkbook", book)
        read_jobs(DATA / "jobs.xls")

    with pytest.raises(ValueError, match="cannot read it"):
        read_with(PanicException)
    with pytest.raises(KeyboardInterrupt):
        read_with(KeyboardInterrupt)


FAR_ROW = '<row r="1048576"><c r="XFD1048576"><v>1</v></c></row>'
FAR_ROW_WITH_PREFIX = FAR_ROW.replace("<c", '<x-1:c xmlns:x-1="x"').replace("</c", "</x-1:c")
FAR_ROW_WITHOUT_PLACES = '<row r="1048575"/><row>' + "<c/>" * 9000 + "<c><v>1</v></c></row>"
# For each file: how to make it, and the number of its jobs or the words of its refusal.
VAST = {
    "a far cell on the sheet": (lambda: ods(S=TABLE + far_cell(26)), 2),
    "a far cell on a second sheet": (lambda: ods(S=TABLE, Notes=far_cell(1024)), 2),
    "a filled sheet in one run": (
        lambda: ods(S=HEADER + row(cell(1, repeated=1024), repeated=10**6)),
        "limit of 2,000,000 cells",
    ),
    "a filled column in one run": (
        lambda: ods(S=row(cell("p")) + row(cell(1), repeated=10**6)),
        "the limit is 100,000",
    ),
    "a far blank in each row": (
        lambda: xlsx(*(xlsx_row(i, 3, f'<c r="XFD{i}" s="0" t="n" />') for i in range(2, 5002))),
        5000,
    ),
    "a far cell in xlsx": (
        lambda: xlsx(
            xlsx_row(2, 3),
            xlsx_row(3, 4),
            '<row r="1048576"><c r="XFD1048576" t="e"><v>x</v></c></row>',
        ),
        2,
    ),
    "far cells in xls": ((DATA / "far_cells.xls").read_bytes, "its sheets reach too far"),
    "far blanks in xls": ((DATA / "far_blanks.xls").read_bytes, 3),
    "a far cell in Strict XML": (lambda: strict(xlsx(FAR_ROW)), "reach too far"),
    "one with a prefix": (lambda: strict(xlsx(FAR_ROW_WITH_PREFIX)), "reach too far"),
    "one that states no place": (lambda: strict(xlsx(FAR_ROW_WITHOUT_PLACES)), "reach too far"),
    "empty rows in a text": (
        lambda: b"p\n3\n" + b"\n" * 19_000_000 + b"4",
        "limit of 250,000 rows",
    ),
}
# The limit on processor time is generous: it stops a reader that visits every empty cell.
UNDER_A_CAP = """
import json, os, resource, sys, warnings
os.environ["OPENBLAS_NUM_THREADS"] = "1"  # each thread reserves address space
try:
    resource.setrlimit(resource.RLIMIT_AS, (2 * 10**9, 2 * 10**9))
except (ValueError, OSError):
    sys.exit(77)
resource.setrlimit(resource.RLIMIT_CPU, (60, 60))
from schedlib import read_jobs
warnings.simplefilter("ignore")
for path in sys.argv[1:]:
    try:
        print(json.dumps(len(read_jobs(path))))
    except ValueError as error:
        print(json.dumps(str(error)))
"""


def check_within_2_gb(files, folder):
    pytest.importorskip("resource")
    paths = [folder / name for name in files]
    for path, (make, _) in zip(paths, files.values()):
        path.write_bytes(make())
    run = subprocess.run([sys.executable, "-c", UNDER_A_CAP, *paths], capture_output=True)
    if run.returncode == 77:
        pytest.skip("this system cannot cap a process's address space")
    assert run.returncode == 0, run.stderr.decode()
    for (name, (_, expected)), line in zip(files.items(), run.stdout.splitlines(), strict=True):
        result = json.loads(line)
        assert result == expected if isinstance(expected, int) else expected in result, name


def test_vast_files_are_read_or_refused_within_2_gb(tmp_path):
    check_within_2_gb(VAST, tmp_path)


@pytest.mark.slow
def test_formatted_blanks_do_not_count_as_cells_but_values_do(tmp_path):
    columns = [openpyxl.utils.get_column_letter(i) for i in range(2, 1002)]

    def sheet(ending):
        more = "".join(f'<c r="{column}#"{ending}' for column in columns)
        return xlsx(*(xlsx_row(i, 3, more.replace("#", str(i))) for i in range(2, 2102)))

    files = {
        "blanks": (lambda: sheet(' s="0"/>'), 2100),
        "values": (lambda: sheet("><v>1</v></c>"), "limit of 2,000,000 cells"),
    }
    check_within_2_gb(files, tmp_path)
