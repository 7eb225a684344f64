"""`partwise assemble`, on an example and on the tables of seven offices."""

import pytest

import partwise as pw
from partwise.assembly import shares_of
from partwise.cli import main
from tests.assembly.downloads import download
from tests.shared import shared_path


@pytest.fixture
def assembled(tmp_path):
    def run(*arguments):
        with pytest.raises(SystemExit) as end:
            main(["assemble", *map(str, arguments), "--out", str(tmp_path / "out")])
        return end.value.code or pw.load(tmp_path / "out")

    return run


def office(name):
    return shared_path("downloads", name)


def error_of(breakdown):
    return max(found.rms_error for found in pw.check(breakdown).approaches.values())


def subtracted(breakdown):
    return list(breakdown.structure.query("sign < 0")["series"])


def test_the_command_writes_the_proposal_and_names_the_others(assembled, tmp_path, capsys):
    gdp = pw.load("us-gdp")
    for title, table in (("Volumes", gdp.series), ("Current prices", gdp.nominal)):
        (tmp_path / f"{title}.csv").write_bytes(download(table, title=title).content)
    files = sorted(tmp_path.glob("*.csv"))
    assert assembled(*files).nominal.equals(gdp.nominal)
    assert "Also in the files, for --table: GDP, at current prices" in capsys.readouterr().err
    values = assembled(*files, "--table", "current")
    assert (values.kind, values.nominal) == ("values", None)
    assert assembled(*files, "--table", "wages") == 2
    assert "The tables are" in capsys.readouterr().err
    (tmp_path / "out" / "about.toml").unlink()
    assert assembled(*files) == 2
    assert "would be overwritten" in capsys.readouterr().err


def test_bea(assembled):
    made = assembled(office("bea_nipa_section1_gdp_2024-08.xlsx"))
    assert (made.kind, subtracted(made)) == ("volumes", ["Imports: goods", "Imports: services"])
    assert "Change in private inventories" in made.hierarchy.components
    assert made.nominal.iloc[-1, 0] == 28652337
    assert error_of(made) < 0.06


def test_insee(assembled):
    made = assembled(office("insee_qna_gdp_volumes_t_pib_vol.xls"))
    assert (made.headline, subtracted(made)) == ("Produit intérieur brut", ["Importations"])
    assert len(made.structure) == 12
    assert 0 < shares_of(made)["Everything else"].iloc[-1] < 2


def test_abs(assembled):
    groups = assembled(office("abs_640102_cpi_groups.xlsx"))
    assert (groups.headline, len(groups.structure)) == ("All groups CPI", 11)
    made = assembled(office("abs_640105_cpi_classes.xlsx"), "--components", 90)
    assert len(made.structure) == 87
    assert list(made.structure["Level 1"].unique()) == list(groups.structure["series"])
    assert made.weights.iloc[-1].sum() == pytest.approx(138.8, abs=0.1)


def test_statistics_canada(assembled):
    made = assembled(office("statcan_18100004_cpi_wide_2025-12.csv"))
    assert len(made.structure) == 8
    assert {"Gasoline", "Energy", "Goods", "Services"}.isdisjoint(made.series)


def test_ons_national_accounts(assembled):
    made = assembled(office("ons_qna_dataset.csv"))
    assert (made.kind, made.frequency, made.series.iloc[-1, 0]) == ("volumes", "quarterly", 568953)
    assert subtracted(made) == [name for name in made.series if "Imports" in name]
    assert shares_of(made).abs().iloc[-1].max() < 65


def test_eurostat_countries(assembled):
    made = assembled(office("eurostat_legacy_explorer_namq_10_gdp.csv"))
    assert (made.headline, len(made.structure)) == ("Total of the 30", 30)


def test_ons_consumer_prices_give_the_published_core(assembled, capsys):
    made = assembled(office("ons_cpi_detailed_reference_tables_2026-02.xlsx"))
    assert made.headline == "CPI all items"
    assert "for --table: CPIH all items" in capsys.readouterr().err
    core = pw.forecast(made, pw.Scenario(models=["ar1"])).path("annual_growth", history=1)["Core"]
    assert core["2026-01"] == pytest.approx(3.1, abs=0.1)


def test_the_hicp_of_2026(assembled):
    made = assembled(*shared_path("faults", "hicp_2026").glob("*.csv"))
    assert made.headline == "All items"
    assert made.weights.loc["2025-12", "Insurance and financial services"] == 119.55
    assert made.series.columns[-1].startswith("Personal care")
