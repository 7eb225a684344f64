"""The workbook's sheets on the surprise and the revision."""

from contextlib import suppress

from partwise.errors import PartwiseError
from partwise.export.workbook_tables import Sheet, rows_of
from partwise.rounds.accounts import Accounts
from partwise.rounds.causes import CAUSES
from partwise.rounds.charts import points_caption
from partwise.rounds.records import Revision, Surprise
from partwise.rounds.wording import revision_sentence, surprise_details, surprise_sentence


def account_sheets(accounts: Accounts) -> list[Sheet]:
    """One that cannot be made is left out, and its slide's notice says why."""
    sheets = []
    with suppress(PartwiseError):
        sheets += [_surprise(accounts.surprise())] if accounts.surprise else []
    with suppress(PartwiseError):
        sheets += _revision(accounts.revision()) if accounts.revision else []
    return sheets


def _surprise(surprise: Surprise) -> Sheet:
    return Sheet(
        "Surprise",
        f"Against {surprise.against}. {surprise_sentence(surprise)}. {surprise_details(surprise)}",
        ("Series", "Forecast", "Actual", "Surprise", "Contribution", "Earlier data revised"),
        rows_of(surprise.parts.frame),
        labels=1,
        decimals=3,
    )


def _revision(revision: Revision) -> list[Sheet]:
    since = f"Since {revision.old}. {points_caption(revision)}."
    tables = [
        ("Revision", f"{revision_sentence(revision)}. {since}", "Series", revision.parts.frame),
        ("Revision by period", since, "Period", revision.over_time.by_period),
    ]
    return [
        Sheet(
            name,
            caption,
            (label, *map(CAUSES.get, table.columns), "Total"),
            rows_of(table.assign(total=table.sum(axis=1, min_count=1))),
            labels=1,
            decimals=3,
        )
        for name, caption, label, table in tables
    ]
