import datetime
import io

import openpyxl
import pytest

from verify import InputError

CLEAN = [
    ["quantity", "harmonic", "power", "variable", "unit", "printed"],
    ["v-M", "7", "7", "e/2", "", "47273/252"],
    ["v-M", "2", "4", "e/2", "", "-22/3"],
    ["G(2,0,2)", "", "4", "", "", "-115/16"],
    ["v-M", "1", "3", "", "", "-0.25"],
    ["v-M", "1", "3", "", "arcsec", "-[4.7123651]"],
]
EXPECTED = [("v-M:k7:e7", "correct"), ("v-M:k2:e4", "correct"), ("G[2_0_2]:e4", "wrong"), ("v-M:k1:e3", "correct"),
            ("v-M:k1:e3:arcsec:log", "correct")]  # fmt: skip


def saved(separator=";", end="\n"):
    return end.join(separator.join(row) for row in CLEAN) + end


def workbook(*sheets):
    book = openpyxl.Workbook()
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    book.save(data := io.BytesIO())
    return data.getvalue()


def verdicts(audit):
    return [(finding.id, finding.verdict) for finding in audit.findings]


VARIANTS = {
    "semicolons": saved(),
    "commas, unquoted": saved(","),
    "tabs and CRLF": saved("\t", "\r\n"),
    "old Mac line ends": saved(end="\r"),
    "padded": saved(" ; "),
    "quoted": '"' + saved('" , "', '"\n"')[:-1],
    "BOM": saved().encode("utf-8-sig"),
    "UTF-16": saved().encode("utf-16"),
    "UTF-16 without BOM": saved().encode("utf-16-be"),
    "cp1251": ("Уравнение центра\n" + saved().replace(";-", ";–")).encode("cp1251"),
    "cp1252": ("Équation, as printed\n" + saved().replace("47273", "47\xa0273")).encode("cp1252"),
    "decimal commas": saved().replace(".", ","),
    "typographic": saved().replace(";-", ";−").replace("47273", "47\u2009273"),
    "upper case": saved().upper(),
    "lower case": saved().lower(),
    "title, gaps and footer": "sep=;\nTable 1;;\n\n" + saved(end="\n;;;;;\n\n") + "Source: a book\n",
    "numbers as floats": saved().replace(";4;", ";4.0;").replace(";3;", ";3E+00;"),
    "xlsx": workbook(
        [["notes"]], [["Title"], [], *[[{"7": 7, "-0.25": -0.25}.get(c, c) for c in row] for row in CLEAN]]
    ),
}


@pytest.mark.parametrize("variant", VARIANTS)
def test_a_table_as_people_save_it(audit_text, variant):
    assert verdicts(audit_text(VARIANTS[variant], "xlsx" if variant == "xlsx" else "csv")) == EXPECTED


def test_every_sheet_is_read(audit_text):
    assert verdicts(audit_text(workbook(CLEAN[:3], CLEAN[:1] + CLEAN[3:]), "xlsx")) == EXPECTED


def test_an_ellipsis_follows_the_rows_of_its_own_sheet(audit_text):
    header = ["quantity", "harmonic", "power", "printed"]
    longer = [header, ["v-M", 1, 1, "2"], ["v-M", 1, 3, "-1/4"], ["v-M", 1, None, "+..."]]
    shorter = [header, ["v-M", 1, 1, "2"], ["v-M", 1, None, "-..."]]
    assert [finding.verdict for finding in audit_text(workbook(longer, shorter), "xlsx").findings] == ["correct"] * 5


def test_a_text_file_with_a_header_is_a_table(audit_text):
    assert verdicts(audit_text(saved("\t"), "txt")) == EXPECTED


@pytest.mark.parametrize(
    ("row", "cause"),
    [("v-M,2,4,22-Mar", "date"), ("v-M,2,4,22.03.2026", "date"), ("v-M,2,4,", "empty"), ("v-M,2,4,1/0", "zero denominator"),
     ("v-M,1,3,-0,25", "decimal comma"), ("v-M,,3,2", "needs a harmonic"), ("H(1),2,1,2", "no harmonic"),
     ("v-M,1,,2", "power is empty"), ("v-M,1,1.5,2", "whole number"), ("w,1,1,2", "unknown name"),
     ('v-M,1,1,"2', "quotation mark"), ("v-M,9,,+...", "no term to follow"), ("1/e,,1,1", "pole"),
     ('v-M,2,2,"1,250"', "thousands"), ("v-M,7,7,47.273/252", "thousands"), ("v-M,1,1,=1+1", "formula"),
     ("v-M;1;1;2", "printed|quantity"), ("cos E", "harmonic"), ("#REF!,1,1,2", "quantity")],
)  # fmt: skip
def test_a_bad_row_is_named_with_its_line(audit_rows, row, cause):
    with pytest.raises(InputError, match=rf"input.csv:3: .*({cause})"):
        audit_rows("v-M,1,3,-0.25", row)


def test_a_date_in_a_workbook(audit_text):
    with pytest.raises(InputError, match="turned a fraction into a date"):
        audit_text(workbook([CLEAN[0], ["v-M", 1, 5, "e/2", None, datetime.date(2026, 3, 5)]]), "xlsx")


def test_all_bad_rows_are_reported_at_once(audit_rows):
    with pytest.raises(InputError, match=r"(?s):2: .*:4: "):
        audit_rows("v-M,x,1,2", "v-M,1,1,2", "v-M,1,3,abc")


@pytest.mark.parametrize(
    ("content", "extension", "cause"),
    [("", "csv", "no header"), ("quantity,power,printed\n", "csv", "no claim"), (b"PK\x03\x04junk", "xlsx", "workbook"),
     ("quantity,power,printed,Printed\n", "csv", "twice"), (b"\x89PNG\0\0\0\0", "csv", "binary"), ("Words.", "md", "no claim")],
)  # fmt: skip
def test_an_unusable_file(audit_text, content, extension, cause):
    with pytest.raises(InputError, match=cause):
        audit_text(content, extension)


@pytest.mark.parametrize(
    ("value", "number_format", "printed", "verdict"),
    [(1.08412, "0.0", "1.1", "correct"), (1.08412, "General", "1.08412", "wrong"), (1.08, "0.000", "1.080", "wrong"),
     (1.08412, "0.00E+00", "1.08e+0", "correct"), (1.08, "0.###", "1.08", "correct")],
)  # fmt: skip
def test_a_cell_is_judged_as_it_is_shown(audit_text, value, number_format, printed, verdict):
    book = openpyxl.Workbook()
    book.active.append(["quantity", "harmonic", "power", "printed"])
    book.active.append(["v-M", 3, 3, value])
    book.active["D2"].number_format = number_format
    book.save(data := io.BytesIO())
    assert [(f.printed, f.verdict) for f in audit_text(data.getvalue(), "xlsx").findings] == [(printed, verdict)]


def test_full_width_characters(audit_rows):
    assert verdicts(audit_rows("ｖ－Ｍ,２,４,－１１／２４", "v-M,２,２,１．３５")) == [
        ("v-M:k2:e4", "correct"),
        ("v-M:k2:e2", "wrong"),
    ]


@pytest.mark.parametrize(
    "text",
    [
        "e^3,e^1,k,quantity\n-1/4,2,1,v-M\n",
        "L,P,Q,G_{lpq},Remarks\n2E+00,0,-1,-e/2 + e^3/16,checked twice\n",
    ],
)
def test_a_printed_layout_may_have_any_column_order_and_case(audit_text, text):
    assert [finding.verdict for finding in audit_text(text, "csv").findings] == ["correct"] * 2


@pytest.mark.parametrize(("cell", "reason"), [("(0.25)", "round brackets"), ("NaN", "not a number")])
def test_a_doubtful_cell_of_a_wide_table_is_neither_accused_nor_dropped(audit_text, cell, reason):
    right, doubtful = audit_text(f"quantity,k,e^1,e^3\nv-M,1,2,{cell}\n", "csv").findings
    assert (right.verdict, doubtful.verdict) == ("correct", "unchecked") and reason in doubtful.note
