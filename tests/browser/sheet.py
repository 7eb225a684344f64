"""The worksheet, worked as an analyst would."""

from tests.browser.driver import settle


def cell(page, series, column):
    return page.locator(f'.pw-row[data-series="{series}"] [data-key="{column}"]')


def type_over(page, series, column, text):
    cell(page, series, column).click()
    page.keyboard.type(text)
    press(page, "Enter")


def press(page, *keys):
    for key in keys:
        page.keyboard.press(key)
    settle(page)


def paste(page, text):
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    page.evaluate("text => navigator.clipboard.writeText(text)", text)
    press(page, "Control+v")


def copied(page):
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    press(page, "Control+c")
    return page.evaluate("navigator.clipboard.readText()")
