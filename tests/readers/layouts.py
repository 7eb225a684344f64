"""Write one table the many ways that offices and spreadsheets do."""

import csv
import datetime
import gzip
import io
import json
import zipfile

import numpy as np
import pandas as pd
import xlsxwriter
from babel.dates import format_date

from partwise.readers import File

NAMES = ["All items", "Food, drink", "Énergie", 'Rents "actual"', "Bekleidung für Männer"]
MONTHS = {
    "en": "January February March April May June July August September October November December",
    "de": "Januar Februar März April Mai Juni Juli August September Oktober November Dezember",
    "fr": "janv. févr. mars avr. mai juin juil. août sept. oct. nov. déc.",
    "es": "enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre "
    "diciembre",
    "it": "gen feb mar apr mag giu lug ago set ott nov dic",
}
DATES = [
    lambda p: p.start_time.date(),
    lambda p: p.end_time.date(),
    lambda p: p.end_time.strftime("%d/%m/%Y"),
    lambda p: p.end_time.strftime("%m/%d/%Y"),
    lambda p: p.start_time.strftime("%Y-%m-%dT00:00:00"),
    lambda p: (p.start_time.date() - datetime.date(1899, 12, 30)).days,
]
SPELLINGS = {
    "M": [
        str,
        lambda p: p.strftime("%YM%m"),
        lambda p: p.strftime("%Y %b").upper(),
        lambda p: p.strftime("%b-%y"),
        lambda p: p.strftime("%m/%Y"),
        lambda p: int(p.strftime("%Y%m")),
        lambda p: p.start_time.strftime("%d.%m.%Y"),
        *(lambda p, m=m: f"{m.split()[p.month - 1]} {p.year}" for m in MONTHS.values()),
        *(lambda p, m=m: (p.year, m.split()[p.month - 1]) for m in MONTHS.values()),
        lambda p: (p.year, p.strftime("M%m")),
        *DATES,
    ],
    "Q": [
        str,
        lambda p: f"Q{p.quarter} {p.year}",
        lambda p: f"{p.year}-T{p.quarter}",
        lambda p: f"{p.quarter}. Quartal {p.year}",
        lambda p: f"{p.quarter}Q{p.year % 100:02}",
        lambda p: p.asfreq("M", "end").strftime("%b-%Y"),
        lambda p: p.asfreq("M", "start").strftime("%Y-%m"),
        lambda p: (p.asfreq("M", "start") + 1).start_time.date(),
        lambda p: (p.year, ["I", "II", "III", "IV"][p.quarter - 1]),
        lambda p: (p.year, f"Q{p.quarter}"),
        *DATES,
    ],
    "Y": [str, lambda p: p.year, lambda p: f"{p.year} (p)", *DATES],
}
CODE_PAGES = {"sv": "cp1252", "pt": "cp1252", "fi": "cp1252", "nl": "cp1252", "cs": "cp1250"}
CODE_PAGES |= {"pl": "cp1250", "hr": "cp1250", "hu": "cp1250", "ru": "cp1251", "el": "cp1253"}
CODE_PAGES |= {"tr": "cp1254", "lt": "cp1257", "zh": "gb18030", "ja": "cp932", "id": "ascii"}
MARKS = [(".", ""), (".", ","), (".", "'"), (",", ""), (",", "."), (",", "\xa0")]


def pick(rng, options):
    return options[rng.integers(len(options))]


def random_table(rng):
    code = pick(rng, ["M", "M", "Q", "Y"])
    start = pd.Period(f"{rng.integers(1980, 1990)}-{rng.integers(1, 13):02}", code)
    periods = pd.period_range(start, periods=rng.integers(26, 36), name="period")
    names = NAMES[: rng.integers(2, 6)]
    scale = pick(rng, [3, 100, 2000, 1e6])
    values = np.round(scale * rng.normal(1, pick(rng, [0.03, 1]), (len(periods), len(names))), 2)
    values[1:-1][rng.random(values[1:-1].shape) < 0.05] = np.nan
    return pd.DataFrame(values, periods, names)


def written(table, rng):
    kind = pick(rng, ["text", "text", "text", "xlsx", "xls", "ods"])
    spell = pick(rng, SPELLINGS[table.index.freqstr[0]])
    decimal, thousands = pick(rng, MARKS)
    marker = pick(rng, ["", ":", "..", "NA", "#N/A", "n/a", "…"])
    flags = pick(rng, ["none", "none", "in cell", "beside"])
    shape = pick(rng, ["down", "across", "long"])

    def cells(value):
        flag = pick(rng, ["", "", "", "p", "e"])
        text = f"{value:,.2f}".translate({ord(","): thousands, ord("."): decimal})
        if np.isnan(value):
            text = marker
        elif flags == "in cell" and flag:
            text = f"{text} {flag}"
        elif kind != "text":
            text = value
        return [text, flag] if flags == "beside" else [text]

    table = table[:: pick(rng, [1, -1])]
    times = [list(t) if isinstance(t := spell(p), tuple) else [t] for p in table.index]
    corner = ["Year", "Period"][-len(times[0]) :]
    if shape == "long":
        rows = [
            ["XY", name, *time, *cells(value)]
            for name in table
            for time, value in zip(times, table[name], strict=True)
        ]
        rows = [rows[n] for n in rng.permutation(len(rows))] if rng.random() < 0.5 else rows
        rows.insert(0, ["Area", "Item", *corner, "Value", "Status"][: len(rows[0])])
    else:
        if len(corner) == 2 and rng.random() < 0.5:
            years = [None, *(time[0] for time in times)]
            times = [["" if t[0] == y else t[0], t[1]] for t, y in zip(times, years, strict=False)]
        rows = _wide(table, times, corner, cells, shape)
    above = pick(rng, [[], [["Table 7. Prices"], []], [["Prices"], ["Last update", "2024-05-17"]]])
    below = pick(rng, [[], [[], ["Source: an office, 2024"], ["p provisional"]]])
    rows = above + rows + below
    return _text(rows, rng) if kind == "text" else File(f"t.{kind}", workbook(kind, {"Data": rows}))


def written_abroad(rng):
    """A table and its file, in some language, financial year and kind of file."""
    language = pick(rng, list(CODE_PAGES))
    code, first = pick(rng, ["M", "M", "Q"]), pick(rng, [1, rng.integers(1, 13)])
    start = pd.Period(f"{rng.integers(1995, 2015)}-{first:02}", code)
    periods = pd.period_range(start, periods=rng.integers(26, 36), name="period")
    values = np.round(100 * rng.normal(1, pick(rng, [0.03, 1]), (len(periods), 3)), 2)
    values[1:-1][rng.random(values[1:-1].shape) < 0.05] = np.nan
    table = pd.DataFrame(values, periods, ["All items", "Food, drink", "Rents"])
    pattern = pick(rng, ["LLLL", "LLL", "MMMM"]) if code == "M" else "QQQQ"
    parts = [format_date(period.start_time, pattern, language) for period in periods]
    years, per_year = list(periods.year), 12 if code == "M" else 4
    shape = pick(rng, ["joined", "counted", "apart", "folded", "cube"])
    if code == "M" and first > 1 and shape in ("apart", "folded"):
        starts = [start.year + n // 12 for n in range(len(periods))]
        years = [f"{year}-{(year + 1) % 100:02}" for year in starts]
    labels = [f"{part} {year}" for part, year in zip(parts, years, strict=True)]
    if shape == "counted":
        form = pick(rng, ["{0}ZZ{1:02}", "{0}{1:02}", "{0}.{1}", "P{1:02}{0}"])
        labels = [form.format(p.year, p.ordinal % per_year + 1) for p in periods]
    if shape == "cube":
        return _cube(table, labels, rng), table
    if shape == "folded":
        folded = table.set_axis(pd.MultiIndex.from_arrays([years, parts])).unstack()
        order = parts[:per_year] if isinstance(years[0], str) else _from_january(periods, parts)
        rows = [["Item", "Year", *order]]
        rows += [[n, y, *folded[n].loc[y, order]] for n in table for y in folded.index]
    else:
        times = zip(years, parts, strict=True) if shape == "apart" else zip(labels, strict=True)
        rows = [[*time, *row] for time, row in zip(times, values.tolist(), strict=True)]
        rows.insert(0, [*[""] * (len(rows[0]) - 3), *table])
        rows = list(zip(*rows, strict=True)) if rng.random() < 0.5 else rows
    rows = [[cell if cell == cell else ".." for cell in row] for row in rows]
    if rng.random() < 0.3:
        return _in_percent_cells(rows), table
    stream = io.StringIO()
    csv.writer(stream, delimiter=pick(rng, ",;\t")).writerows(rows)
    text = stream.getvalue().replace("\u202f", " ")
    return File("t.csv", text.encode(pick(rng, ["utf-8", CODE_PAGES[language]]))), table


def _from_january(periods, parts):
    return [part for _, part in sorted(set(zip(periods.month, parts, strict=True)))]


def _in_percent_cells(rows):
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream) as book:
        sheet, percent = book.add_worksheet(), book.add_format({"num_format": "0.00%"})
        for down, row in enumerate(rows):
            for across, cell in enumerate(row):
                sheet.write(
                    down, across, *((cell / 100, percent) if isinstance(cell, float) else [cell])
                )
    return File("t.xlsx", stream.getvalue())


def _cube(table, labels, rng):
    kind, stream = pick(rng, ["json", "px", "parquet", "dta"]), io.BytesIO()
    values = [None if value != value else value for value in table.to_numpy().ravel().tolist()]
    if kind == "json":
        named = {"when": labels, "item": list(table)}
        dimensions = {key: {"category": {"index": index}} for key, index in named.items()}
        stream.write(
            json.dumps({"id": list(named), "dimension": dimensions, "value": values}).encode()
        )
    elif kind == "px":
        when, items = (",".join(f'"{one}"' for one in some) for some in (labels, table))
        data = " ".join('".."' if value is None else str(value) for value in values)
        head = f'STUB="when";\nHEADING="item";\nVALUES("when")={when};\nVALUES("item")={items};'
        stream.write(f"{head}\nDATA=\n{data};".encode())
    else:
        long = (
            table.set_axis(labels).rename_axis("when").reset_index().melt("when", var_name="item")
        )
        long.to_parquet(stream) if kind == "parquet" else long.to_stata(
            stream, version=118, write_index=False
        )
    return File(f"t.{kind}", stream.getvalue())


def _wide(table, times, corner, cells, shape):
    spare = [""] * (len(cells(1.0)) - 1)
    if shape == "down":
        header = [*corner, *(cell for name in table for cell in (name, *spare))]
        body = zip(times, table.to_numpy().tolist(), strict=True)
        return [header, *([*time, *(c for v in row for c in cells(v))] for time, row in body)]
    header = [
        [title, *(cell for time in times for cell in (time[line], *spare))]
        for line, title in enumerate(corner)
    ]
    return header + [[name, *(c for v in table[name] for c in cells(v))] for name in table]


def _text(rows, rng):
    stream = io.StringIO()
    csv.writer(
        stream,
        delimiter=pick(rng, ",;\t|"),
        lineterminator=pick(rng, ["\n", "\r\n", "\r"]),
        quoting=pick(rng, [csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    ).writerows(rows)
    encoding = pick(rng, ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
    content = stream.getvalue().encode(encoding)
    return pick(
        rng,
        [
            File("t.csv", content),
            File("t.csv.gz", gzip.compress(content)),
            File("t.zip", zipped({"t.csv": content, "readme.txt": b"Thank you."})),
        ],
    )


def zipped(members):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return stream.getvalue()


def workbook(kind, sheets):
    stream = io.BytesIO()
    if kind == "xls":
        import xlwt

        book, as_date = xlwt.Workbook(), xlwt.easyxf(num_format_str="yyyy-mm-dd")
        for name, rows in sheets.items():
            sheet = book.add_sheet(name)
            for down, row in enumerate(rows):
                for across, cell in enumerate(row):
                    sheet.write(down, across, cell, *[as_date] * isinstance(cell, datetime.date))
        book.save(stream)
    else:
        with pd.ExcelWriter(stream, engine={"xlsx": "xlsxwriter", "ods": "odf"}[kind]) as writer:
            for name, rows in sheets.items():
                cells = pd.DataFrame([dict(enumerate(row)) for row in rows], dtype=object)
                cells.to_excel(writer, sheet_name=name, header=False, index=False)
    return stream.getvalue()
