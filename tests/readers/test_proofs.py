"""A reading is tested; one that fails is replaced, reported or put to the user."""

import numpy as np
import pandas as pd
import pytest

from partwise.assembly import Recipe, take_in
from partwise.errors import DataError
from partwise.readers import AmbiguityError, File, Layout, LayoutError, Previews, ReadOptions, read
from tests.command_line import partwise
from tests.shared import shared_path

UNKNOWN = "Zaa Zbb Zcc Zdd Zee Zff Zgg Zhh Zii Zjj Zkk Zll".split()  # noqa: SIM905
ROMAN = "I II III IV V VI VII VIII IX X XI XII".split()  # noqa: SIM905
MONTHS = [month.strftime("%b") for month in pd.period_range("2020-01", periods=12, freq="M")]


def found(text, **options):
    reading = read(File.pasted(text, "t.csv"), options=ReadOptions(**options))
    return {one.name: one.values.dropna().rename(index=str).to_dict() for one in reading.series}


def run(first, count, start=1):
    periods = pd.period_range(pd.Period(first), periods=count)
    return {str(period): start + n for n, period in enumerate(periods)}


def down(labels, header="period,A"):
    return "\n".join([header, *(f"{label},{n}" for n, label in enumerate(labels, 1))])


def folded(years, parts, values=None):
    shape = len(years), len(parts)
    values = np.arange(1, shape[0] * shape[1] + 1).reshape(shape) if values is None else values
    return pd.DataFrame(values, years, parts).to_csv(index_label="Year")


@pytest.mark.parametrize(
    ("file", "count", "period", "value"),
    [
        ("percent_cells.xlsx", 1, "2024-01", 0.3),
        ("fiscal_year_months.csv", 1, "2023-01", 110),
        ("portuguese_months_short.csv", 1, "2023-01", 103),
        ("quarters_coded_01_04.csv", 1, "2021Q2", 102.5),
        ("corner_note_splits_december.csv", 1, "2023-12", 124),
        ("bilingual_month_columns.csv", 1, "2023-02", 114.5),
        ("region_in_corner.csv", 4, "2024-03", 103),
        ("october_as_point_one.csv", 1, "2023-10", 103.5),
        ("cbs_quarters_kw.csv", 1, "2022Q1", 101),
    ],
)
def test_known_faults(file, count, period, value):
    series = read(shared_path("faults", file)).series
    assert (len(series), series[0].values[period]) == (count, value)


@pytest.mark.parametrize(
    ("labels", "first"),
    [
        ([f"{y}KW0{q}" for y in (2022, 2023) for q in range(1, 5)], "2022Q1"),
        ([f"{y}0{q}" for y in (2022, 2023) for q in range(1, 5)], "2022Q1"),
        ([f"{y}.{q}" for y in (2022, 2023) for q in range(1, 5)], "2022Q1"),
        ([2022 + n / 4 for n in range(1, 9)], "2022Q2"),
        ([f"{2022 + n / 12:.3f}" for n in range(15)], "2022-01"),
        ([f"{y}.{m}" for y in (2022, 2023) for m in range(1, 13)], "2022-01"),
        (["2023.08", "2023.09", "2023.1", "2023.11"], "2023-08"),
        ([f"INDX{m:02}{y}" for y in (2022, 2023) for m in range(1, 13)], "2022-01"),
        ([f"{m}{y}" for y in (2022, 2023) for m in range(1, 13)], "2022-01"),
        (["2023 Jan", "Febuary", "Mar", "Apr"], "2023-01"),
        ([f"22-{month}" for month in MONTHS], "2022-01"),
        ([f"22-{month.lower()}" for month in MONTHS], "2022-01"),
        (["Nov-36", "Dec-36", "Jan-37", "Feb-37"], "1936-11"),
    ],
)
def test_periods_known_by_their_order(labels, first):
    assert found(down(labels)) == {"A": run(first, len(labels))}


def test_four_months_of_one_year_stay_months():
    assert found(down(["202401", "202402", "202403", "202404"])) == {"A": run("2024-01", 4)}


@pytest.mark.parametrize("first", range(2, 13))
def test_financial_years_with_any_first_month(first):
    months, years = MONTHS[first - 1 :] + MONTHS[: first - 1], ["2010-11", "2011-12", "2012-13"]
    expected = run(f"2010-{first:02}", 36)
    assert found(folded(years, months)) == {"t": expected}
    pairs = [f"{year},{month}" for year in years for month in months]
    assert found(down(pairs, "Year,Month,A")) == {"A": expected}
    turned = pd.DataFrame(np.arange(1, 37).reshape(3, 12), years, months).T.to_csv()
    assert found(turned) == {"t": expected}


@pytest.mark.parametrize(
    ("text", "answers", "first"),
    [
        (folded([2022, 2023], MONTHS[6:] + MONTHS[:6]), {"financial_year": "end"}, "2021-07"),
        (folded([2022, 2023], MONTHS[6:] + MONTHS[:6]), {"financial_year": "start"}, "2022-07"),
        (
            folded(["2022-23", "2023-24"], ["Q1", "Q2", "Q3", "Q4"]),
            {"year_starts": "apr"},
            "2022Q2",
        ),
        (down(["Q3 2022-23", "Q4 2022-23", "Q1 2023-24"]), {"year_starts": "jul"}, "2023Q1"),
        (
            down(["FY23 Q1", "FY23 Q2", "FY23 Q3"]),
            {"year_starts": "oct", "financial_year": "end"},
            "2022Q4",
        ),
        (
            folded(["2022/23", "2023/24"], ["Apr-Jun", "Jul-Sep", "Oct-Dec", "Jan-Mar"]),
            {},
            "2022Q2",
        ),
        (folded([2022, 2023], UNKNOWN), {"siblings": "periods"}, "2022-01"),
        (folded(["2011-12"], MONTHS[3:] + MONTHS[:3]), {}, "2011-04"),
        (down([f"2023,{month}" for month in range(3, 9)], "År,Månad,KPI"), {}, "2023-03"),
        (down([f"2023,{month[0]}" for month in MONTHS[2:]], "Year,,A"), {}, "2023-03"),
        (folded([2022, 2023], list("JFMAMJJASOND")), {"siblings": "periods"}, "2022-01"),
        (
            ",2022,,,,2023,,,\n" + ",Z1,Z2,Z3,Z4" * 2 + "\nA,1,2,3,4,5,6,7,8",
            {"siblings": "periods"},
            "2022Q1",
        ),
        (folded([2022, 2023], ROMAN), {}, "2022-01"),
        (folded([2022, 2023], range(1, 13)), {}, "2022-01"),
        (folded([2022, 2023], [f"CPI_{month}" for month in MONTHS]), {}, "2022-01"),
        (folded([2022, 2023], [*MONTHS[:8], "Spet", *MONTHS[9:]]), {}, "2022-01"),
        (folded([2021, 2022, 2023], UNKNOWN[:4]), {"siblings": "periods"}, "2021Q1"),
    ],
)
def test_each_question_is_asked_and_its_answer_followed(text, answers, first):
    given = {}
    for option, answer in answers.items():
        with pytest.raises(AmbiguityError, match=r"row \d+, column") as asked:
            found(text, **given)
        assert (asked.value.option, answer in asked.value.choices) == (option, True)
        given[option] = answer
    (values,) = found(text, **given).values()
    assert values == run(first, len(values))


@pytest.mark.parametrize("count", [4, 12])
def test_components_are_not_taken_for_months(count):
    rng = np.random.default_rng(0)
    for years in (3, 5, 10, 25) * 5:
        levels = 100 * np.cumprod(1 + rng.normal(0.025, 0.015, (years, count)), axis=0)
        assert (
            len(found(folded(range(2000, 2000 + years), UNKNOWN[:count], levels.round(1)))) == count
        )
    assert len(found(folded([2022, 2023], UNKNOWN), siblings="series")) == 12
    assert len(found(folded([2022, 2023], ["Q1", "Q2", "Q3", "Q4", "Q5"]))) == 5


def test_a_label_that_follows_the_calendar_names_no_series():
    rows = [f"{y}-{m + 1:02},{UNKNOWN[m]},Food" for y in (2022, 2023) for m in range(12)]
    assert list(found(down(rows, "period,name,item,value")).values()) == [run("2022-01", 24)]
    assert found(",,,,,,,,,,,,Annex 6\n" + folded([2022], MONTHS)) == {"t": run("2022-01", 12)}


def test_stacked_tables_take_their_corners_and_may_be_turned():
    stacked = "North,2023,2024\nFood,1,2\n\nSouth,2023,2024\nFood,3,4"
    assert list(found(stacked)) == ["North | Food", "South | Food"]
    mixed = down(run("2020-01", 12)) + "\n\nItem,2021,2022,2023\nB,1,2,3\nC,4,5,6"
    assert found(mixed) == {"A": run("2020-01", 12), "B": run("2021", 3), "C": run("2021", 3, 4)}


@pytest.mark.parametrize(
    ("text", "notice"),
    [
        (",A,B\n2021,1,low\n2022,2,7.5\n2023,3,high", "row 3, column C: '7.5' stands among text"),
        (down([*run("2023-01", 4), "2032-05", *run("2023-06", 4)]), "'2032-05' is out of order"),
        (folded([2022, 2023], MONTHS[2:]), "no year from here on has 'January'"),
        (down(["Nov", "Dec", "2024 Jan", "Feb", "Mar"]), "row 2, column A: 'Nov' is not a period"),
        (",A\n2023,2.5%\n2024,0.025", "'0.025' has no percent sign"),
    ],
)
def test_what_fails_a_test_is_named(text, notice):
    assert notice in " ".join(read(File.pasted(text)).notices)


def test_a_month_that_is_never_read_is_refused():
    labels = [f"{'??' if month == 'Dec' else month} {y}!"[: None if month == "Dec" else -1]
              for y in (2021, 2022, 2023) for month in MONTHS]  # fmt: skip
    with pytest.raises(LayoutError, match=r"row 13, column A.*December"):
        found(down(labels))
    counted = (Layout(periods="A", first_period="2021-01"),)
    assert found(down(labels), layouts=counted) == {"A": run("2021-01", 36)}


@pytest.mark.parametrize(
    "labels", [["2020-01-01", "2020-07-01", "2021-01-01"], ["2020S1", "2020S2"]]
)
def test_half_years_are_named(labels):
    with pytest.raises(DataError, match="half-years"):
        found(down(labels))


@pytest.mark.parametrize(
    ("text", "flags", "expected"),
    [
        ("id,when,v\n7,a,1.5\n7,b,2.5", "--periods B --labels A,1 --first-period 2020-Q4",
         "7 | v,2020-Q4,1.5\n7 | v,2021-Q1,2.5"),
        ("note,x,a,b\nno,Food,1,2", "--periods 1 --labels B --first-period 2020", "Food,2020,1.0"),
        ("made,for,A\n2020-01,2021,1\n2020-02,2022,2", "--periods B", "A,2022,2.0"),
        (folded([2022], UNKNOWN), "--periods A,1", "t,2022-12,12.0"),
        (down([f"2022,{name}" for name in UNKNOWN], "y,m,A"), "--periods A:B", "A,2022-03,3.0"),
    ],
)  # fmt: skip
def test_pointing_with_flags(tmp_path, text, flags, expected):
    (tmp_path / "t.csv").write_text(text)
    assert expected in partwise("read", tmp_path / "t.csv", *flags.split()).out


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--periods Z", "no column Z"),
        ("--periods A1", "no row or column"),
        ("--periods A", "--first-period"),
        ("--labels A", "need --periods"),
        ("--periods A --first-period soon", "not a period"),
    ],
)
def test_bad_pointing_says_what_to_do(tmp_path, flags, cause):
    (tmp_path / "t.csv").write_text(down(UNKNOWN))
    assert cause in partwise("read", tmp_path / "t.csv", *flags.split()).err


def test_a_layout_is_kept_in_the_recipe_and_finds_only_its_own_table():
    file = File.pasted(down(UNKNOWN[:8]), "may.csv")
    assert [trouble.upload for trouble in take_in([file], ReadOptions()).refused] == ["may.csv"]
    layout = Layout(periods="A", first_period="2020-01")
    options = Previews(file, ReadOptions())["may.csv"].pointed(ReadOptions(), layout)
    stored = Recipe(frequency="monthly", members=(), options=options).to_json()
    files = [
        File.pasted(down(UNKNOWN[:9]), "june.csv"),
        File.pasted(down(["2001", "2002"], "period,B"), "other.csv"),
        File.pasted(down(UNKNOWN[1:]), "starts later.csv"),
    ]
    intake = take_in(files, Recipe.from_json(stored).options, as_downloads=True)
    assert [str(series.span[1]) for series in intake.series] == ["2020-09", "2002"]
    assert [trouble.upload for trouble in intake.refused] == ["starts later.csv"]


def test_a_recipe_without_the_later_options_is_stored_as_before():
    first = dict.fromkeys(["decimal", "dates", "duplicates", "dash", "frequency", "encoding"])
    assert Recipe(frequency="monthly", members=()).to_json()["options"] == first
    stored = {"version": 1, "frequency": "monthly", "members": [], "options": first}
    assert Recipe.from_json(stored).options == ReadOptions()
