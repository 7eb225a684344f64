"""Months, quarters and code pages in the languages of CLDR."""

import datetime

import pytest
from babel import Locale
from babel.dates import format_date, format_skeleton

from partwise.readers import File, read
from partwise.readers.code_pages import likeliest_code_page
from partwise.readers.languages import cldr
from scripts import languages

OFFICIAL = cldr()["official"]
# Names that mean two things within their language, or hold a numeral or a comma.
UNREAD = {
    "wide": {"mni", "yav"},
    "abbreviated": {"blo", "cu", "dyo", "nmg"},
    "quarters": {"sq", "to", "dz"},
}


def periods_read(labels):
    rows = [f"{label}\t{number}.5" for number, label in enumerate(labels)]
    (series,) = read(File.pasted("\n".join(["\tCPI", *rows]))).series
    return list(map(str, series.values.sort_values().index))


@pytest.mark.parametrize("width", ["wide", "abbreviated"])
def test_months_in_every_language(width):
    expected = [f"2023-{month:02}" for month in range(1, 13)]
    unread = set()
    for language in cldr()["words"]:
        names = [name for _, name in sorted(Locale.parse(language).months["format"][width].items())]
        try:
            assert periods_read(f"{name} 2023" for name in names) == expected
        except Exception:
            unread.add(language)
    assert unread == UNREAD[width]


def test_the_table_is_what_cldr_gives():
    assert languages.table() == cldr()


def test_dates_and_quarters_as_official_languages_write_them():
    days = [datetime.date(2023 + n // 4, 3 * (n % 4) + 1, 1) for n in range(6)]
    unread = set()
    for language in OFFICIAL:
        for labels in (
            [format_date(day, "QQQQ y", language) for day in days],
            [format_skeleton("yMMMM", day, locale=language) for day in days],
        ):
            try:
                assert periods_read(labels) == [f"{2023 + n // 4}Q{n % 4 + 1}" for n in range(6)]
            except Exception:
                unread.add(language)
    assert unread == UNREAD["quarters"]


@pytest.mark.parametrize(
    ("labels", "first"),
    [
        (["listopad 2023", "prosinec 2023"], "2023-11"),
        (["listopad 2023", "studeni 2023"], "2023-10"),
        (["MAYIS 2023", "HAZİRAN 2023"], "2023-05"),
        (["fev/23", "mar/23", "abr/23", "mai/23"], "2023-02"),
        (["2020年1月", "2020年2月"], "2020-01"),
        (["2020年第一季度", "2020年第二季度"], "2020Q1"),
        (["2020년 3분기", "2020년 4분기"], "2020Q3"),
        (["2020.3/4", "2020.4/4"], "2020Q3"),
        (["I квартал 2020 г.", "II квартал 2020 г."], "2020Q1"),
        (["2020 IV", "2020 V", "2020 VI"], "2020-04"),
        (["1º trimestre 2020", "2º trimestre 2020"], "2020Q1"),
    ],
)
def test_spellings(labels, first):
    found = periods_read(labels)
    assert (found[0], len(found)) == (first, len(labels))


@pytest.mark.parametrize(
    ("encoding", "labels"),
    [
        ("cp1252", "År;Hälsovård|Kläder och skor|Månad|Fødevarer|Alimentação|Índice geral;março"),
        ("cp1252", "HABITAÇÃO|Saúde|Año|Größe|Matvörur;Húsnæði|Prix en €|1º trimestre|Santé"),
        ("cp1250", "březen;září|Potraviny a nealkoholické nápoje;Odívání;Pošty|Úhrn;únor;květen"),
        (
            "cp1250",
            "Żywność|Ogółem|Élelmiszerek;Fűtés;Szolgáltatások|styczeń|Bydlení;Vzdělávání|siječanj",
        ),
        ("cp1251", "Всего|январь|Продукти харчування|ИПЦ;Услуги"),
        ("cp1253", "Γενικός δείκτης|Ιανουάριος|Υγεία"),
        ("cp1254", "Gıda;Sağlık|Şubat|Ulaştırma"),
        ("cp1255", "מדד המחירים לצרכן"),
        ("cp1256", "الرقم القياسي العام"),
        ("cp1257", "Maistas ir gėrimai;Būstas|Pārtika;Veselība"),
        ("gb18030", "时间;食品|2024年1月|居民消费价格指数|衣着;居住"),
        ("big5", "總指數;食物類|消費者物價指數"),
        ("cp932", "総合;食料|年月;住居"),
        ("cp949", "총지수|시점;전국|소비자물가지수"),
    ],
)
def test_the_code_page_of_a_few_words(encoding, labels):
    texts = labels.split("|")
    contents = [text.encode(encoding) for text in texts]
    assert [one.decode(likeliest_code_page(one), "replace") for one in contents] == texts
