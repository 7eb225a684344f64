"""The findings of a health check, each with a button where one click would mend it."""

from collections.abc import Callable

import streamlit as st

from pages.parts.shared.show import show_chart
from pages.parts.shared.text import plain
from partwise import Breakdown
from partwise.assembly import Change, Diagnosis, Health, remedy_for
from partwise.charts import identity_figure, structure_figure


def show_problems(
    health: Health,
    mend: Callable[[str, Diagnosis], None] | None = None,
    answer: Callable[[Change], None] | None = None,
) -> None:
    for number, finding in enumerate(health.findings):
        if finding.level == "problem":
            st.warning(plain(finding.text), icon=":material/warning:")
        elif finding.diagnosis:
            st.info(plain(finding.text), icon=":material/info:")
        if mend and finding.diagnosis and (remedy := remedy_for(finding.diagnosis)):
            st.button(
                plain(remedy),
                key=f"mend_{number}",
                icon=":material/build:",
                on_click=mend,
                args=(finding.approach, finding.diagnosis),
            )
        if answer and finding.answers:
            with st.container(horizontal=True):
                for place, (label, change) in enumerate(finding.answers):
                    st.button(
                        label,
                        key=f"answer_{number}_{place}",
                        type="tertiary" if place else "secondary",
                        on_click=answer,
                        args=(change,),
                    )


def show_identity_and_structure(breakdown: Breakdown, health: Health) -> None:
    left, right = st.columns(2, gap="medium")
    with left:
        show_chart(identity_figure(health.check), key="identity_error")
    with right:
        show_chart(structure_figure(breakdown), key="structure")


def show_notes(health: Health) -> None:
    notes = [f for f in health.findings if f.level == "note" and not f.diagnosis]
    if notes:
        st.markdown("\n".join(f"- **{note.topic}.** {plain(note.text)}" for note in notes))
    elif health.findings:
        st.markdown("Nothing besides the above.")
    else:
        st.markdown("No gaps, late starts, extreme moves or seasonal patterns.")
