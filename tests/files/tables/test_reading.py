"""Files as people save them give the clean file's market, or a message that names the cause."""

import io
import json
import random
import re

import openpyxl
import pandas as pd
import pytest

from workbench.errors import InputError
from workbench.files import limits
from workbench.files.market.importing import import_market
from workbench.files.tables.columns import candidates, numeric_columns
from workbench.files.tables.reading import read_table

ROWS = [
    ["name", "x", "y", "population"],
    ["Süd", 3500.5, 1200.25, 2170],
    ["Peña Alta", 4100.75, -900.5, 748],
    ["Nord", 2900.0, 2400.5, 1234567],
]
CLEAN = "".join(",".join(map(str, row)) + "\n" for row in ROWS)
HEADER, BODY = CLEAN.split("\n", 1)
GERMAN = "name;x;y;population\nSüd;3.500,5;1.200,25;2.170\nPeña Alta;4.100,75;-900,5;748\n"
GERMAN += "Nord;2.900;2.400,5;1.234.567\n"


def read(content, **options):
    source = content.encode() if isinstance(content, str) else content
    source = ("towns.csv", source) if isinstance(source, bytes) else source
    demand = import_market(source, **{"tell": len} | options).demand
    return [list(row) for row in zip(demand.names, demand.x, demand.y, demand.weight, strict=True)]


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


def geojson(geometry=None):
    features = [
        {
            "type": "Feature",
            "geometry": geometry or {"type": "Point", "coordinates": [x, y, 12.0]},
            "properties": {"name": name, "population": weight, "x": 0, "y": 0},
        }
        for name, x, y, weight in ROWS[1:]
    ]
    crs = {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::25832"}}
    return json.dumps({"type": "FeatureCollection", "crs": crs, "features": features})


SAME = {
    "clean": CLEAN,
    **{name: CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "cp1252")},
    "decomposed accents": CLEAN.replace("ü", "u\u0308"),
    "no-break space": CLEAN.replace(" ", "\xa0"),
    "windows lines": CLEAN.replace("\n", "\r\n"),
    "old mac lines": CLEAN.replace("\n", "\r"),
    "tabs": CLEAN.replace(",", "\t"),
    "spaces after commas": CLEAN.replace(",", ", "),
    "declared separator": "sep=|\n" + CLEAN.replace(",", "|"),
    "german": GERMAN,
    "french": GERMAN.replace(".", "\u202f").replace("-", "−"),
    "swiss": GERMAN.replace(".", "'").replace(",", "."),
    "thousands commas": CLEAN.replace("2170", '"2,170"').replace("1234567", '"1,234,567"'),
    "lakhs": CLEAN.replace("1234567", '"12,34,567"'),
    "exponent": CLEAN.replace("3500.5", "3.5005E+03"),
    "other names": "District Name,Easting (m),POINT_Y,Pop2020\n" + BODY,
    "title": "Towns (x, y)\nExported,2024,12\n\n" + CLEAN,
    "group names": ",Position,,Size\n" + CLEAN,
    "units": f"{HEADER}\n,m,m,persons\n{BODY}",
    "blank rows": CLEAN.replace("\n", "\n,,,\n \n"),
    "trailing separators": CLEAN.replace("\n", ",\n"),
    "total": CLEAN + "Total,,,1237485\nSource: census\n",
    "total with mean position": CLEAN + "Total,3500.4,900.1,1237485\n",
    "total first": f"{HEADER}\nInsgesamt,,,1237485\n{BODY}",
    "xlsx": workbook(notes=[["Read me"]], towns=[["Title"], [], *([None, *row] for row in ROWS)]),
    "xlsx of text": workbook(towns=[line.split(";") for line in GERMAN.splitlines()]),
    "geojson": geojson(),
    "frame": pd.DataFrame(ROWS[1:], columns=ROWS[0]).set_index("name"),
}


@pytest.mark.parametrize("variant", SAME)
def test_a_variant_reads_like_the_clean_file(variant):
    assert read(SAME[variant]) == ROWS[1:]


REFUSED = [
    (CLEAN.replace("748", ""), "towns.csv: row 3, column 'population' is blank"),
    ("Title\n\n" + CLEAN.replace("748", "-748"), "row 5, column 'population': -748 is negative"),
    (CLEAN.replace("3500.5", "NaN"), "row 2, column 'x': 'NaN' is not a number"),
    (CLEAN.replace("748", "7_48"), "'7_48' is not a number"),
    (CLEAN.replace("748", "10²"), "'10²' is not a number"),
    (CLEAN.replace("748", "1e999"), "row 3, column 'population': '1e999' is too large"),
    (CLEAN.replace("3500.5,1200.25,2170", "-,-,-"), "row 2, column 'x': '-' is not a number"),
    (CLEAN + "Ost,,,\n", "row 5, column 'x' is blank"),
    (CLEAN.replace("2170", "2,170"), "row 2 has 5 cells, but the header has 4"),
    (CLEAN.replace("\n", ",\n").replace("2170", "2,170"), "row 2 has 6 cells"),
    (CLEAN.replace("-900.5,", ""), "row 3 has 3 cells"),
    (CLEAN.replace("Peña", '"Peña'), "row 3 has a stray or unclosed quote"),
    (GERMAN.replace("-900,5", "-900.5"), "decimal marks are mixed: row 2, column 'y'"),
    ("x;y;weight\n1;2;1.500\n3;4;2.250", "row 2, column 'weight': '1.500' could be 1.500 or 1500"),
    ('x,y,weight\n1,2,"1,500"', "'1,500' could be 1500 or 1.500"),
    ("x,y,weight\n1.5,2,748\n3,4,2.170", "'2.170' could be"),
    ("x\ty\tweight\n1\t2\t85\n3\t4\t2.170", "'2.170' could be"),
    (workbook(a=[["x", "y", "weight"], [1, 2, 748], [3, 4, "2.170"]]), "'2.170' could be"),
    (workbook(a=[["x", "y", "weight"], [1, 2, True]]), "'True' is not a number"),
    (workbook(a=ROWS, b=ROWS), "the sheets 'a', 'b' each hold a table"),
    (workbook(a=ROWS)[:300], "not a readable xlsx workbook"),
    (b"\xd0\xcf\x11\xe0", "an old .xls workbook"),
    (CLEAN.replace("Süd", "Тверь").replace("ñ", "n").encode("cp1251"), "line 2 is not valid UTF-8"),
    (CLEAN.encode().replace("ñ".encode(), b"\xf1"), "line 3 is not valid UTF-8"),
    ("x,y,weight,weight\n1,2,3,4", "two columns are named 'weight'"),
    ("x,y,demand,Population\n1,2,3,4", "'demand', 'Population': choose one with weight_column="),
    ("x,y,pop_density\n1,2,3", "no column is recognised as the weight"),
    ("a,b,weight\n1,2,3", "name it with x_column=. Numbers are in 'a', 'b', 'weight'"),
    (BODY, "there is no header row"),
    (HEADER, "no rows below the header"),
    ("\n", "the file is empty"),
    (geojson({"type": "Polygon", "coordinates": []}), "feature 1 is a 'Polygon', not a Point"),
    (pd.DataFrame({"x": [1, 2], "y": 1, "weight": [1, None]}), "row 2, column 'weight' is blank"),
    (42, "a table must be a path"),
]


@pytest.mark.parametrize(("content", "message"), REFUSED, ids=[each[1] for each in REFUSED])
def test_a_doubtful_file_gets_a_message(content, message):
    with pytest.raises(InputError, match=re.escape(message)):
        read(content)


def test_options_settle_what_is_in_doubt():
    assert read("x;y;weight\n1;2;1.500", decimal="comma") == [["D1", 1, 2, 1500]]
    assert read("x;y;weight\n1;2;1.500", decimal="point") == [["D1", 1, 2, 1.5]]
    assert read("name,x,y,weight\nТверь,1,2,3".encode("cp1251"), encoding="cp1251")[0][0] == "Тверь"
    assert read(workbook(a=ROWS[:2], b=ROWS), demand_sheet="B") == ROWS[1:]
    named = {"x_column": "A", "y_column": "b", "weight_column": "2020"}
    assert read("Title\na,b,2020\n1,2,3", **named) == [["D1", 1, 2, 3]]


def test_a_place_called_total_is_kept():
    assert read(CLEAN + "Total,10,20,30")[-1] == ["Total", 10, 20, 30]


def test_guesses_and_omissions_are_told():
    lines = []
    read(("Title\n" + CLEAN + "Total,,,1237485").encode("cp1252"), tell=lines.append)
    told = "\n".join(lines)
    for part in ("weight from 'population'", "Windows-1252; if 'Süd'", "row 6, which holds totals"):
        assert part in told


def test_a_table_offers_candidates():
    table = read_table(("upload.csv", b"Lng,Lat,POP2000,Households,State\n1.5,2,3,4,CA\n"))
    assert [candidates(table, role) for role in ("longitude", "x", "weight")] == [
        ["Lng"],
        [],
        ["POP2000", "Households"],
    ]
    assert numeric_columns(table) == table.header[:4]
    assert read(table, weight_column="Households")[0][3] == 4


def test_input_past_the_limits_is_refused(tmp_path):
    with pytest.raises(InputError, match="more rows than the limit of 2,000,000"):
        read("x,y,weight\n" + "1,2,3\n" * (limits.MAX_ROWS + 1))
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(limits.MAX_TABLE_BYTES + 1)
    with pytest.raises(InputError, match="larger than the limit of 250 MB"):
        read_table(tmp_path / "huge.csv")


@pytest.mark.parametrize(
    ("limit", "value", "variant"),
    [
        *(("MAX_ROWS", 3, variant) for variant in ("clean", "xlsx of text", "geojson", "frame")),
        *(("MAX_CELLS", 16, variant) for variant in ("clean", "xlsx of text")),
    ],
)
def test_a_limit_is_the_last_size_that_is_read(monkeypatch, limit, value, variant):
    monkeypatch.setattr(limits, limit, value)
    assert read(SAME[variant]) == ROWS[1:]
    monkeypatch.setattr(limits, limit, value - 1)
    with pytest.raises(InputError, match="than the limit"):
        read(SAME[variant])


def test_a_workbook_that_unpacks_too_large_is_refused(monkeypatch):
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", 1000)
    with pytest.raises(InputError, match="the unpacked workbook is larger"):
        read(SAME["xlsx"])


@pytest.mark.parametrize("variant", ["clean", "german", "utf-16", "geojson", "xlsx"])
def test_damage_never_gives_anything_but_an_input_error(variant):
    original = SAME[variant].encode() if isinstance(SAME[variant], str) else SAME[variant]
    rng, refused = random.Random(0), 0
    for _ in range(60):
        start = rng.randrange(len(original))
        filler = bytes(rng.choices(b'",;\n\r\0{}[]-.e9\xff', k=rng.randrange(3)))
        try:
            read(original[:start] + filler + original[start + rng.randrange(6) :])
        except InputError:
            refused += 1
    assert refused
