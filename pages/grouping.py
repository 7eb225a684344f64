"""Which components belong together?"""

import streamlit as st

from pages.parts.data.warnings import other_notices, show_data_warnings
from pages.parts.frame.shell import open_desk
from pages.parts.grouping.backtest import show_backtest
from pages.parts.grouping.controls import choose_tree
from pages.parts.grouping.pairs import show_dissimilarities, show_stability
from pages.parts.grouping.tree import show_tree
from pages.parts.grouping.use import show_in_use
from pages.parts.shared.sections import show_footer, show_sections
from pages.parts.shared.show import errors_shown, show_answer
from partwise.evaluation import cut_sentence

desk = open_desk()
show_data_warnings(desk)
# The sidebar stays whole even if no tree can be grown, so that another choice can be made.
with st.sidebar:
    controls = st.container()
    show_in_use(desk)
viewed = choose_tree(desk, controls)

with st.container(), errors_shown():
    with st.spinner("Growing the tree"):
        sentence = cut_sentence(viewed.tree, viewed.cut, viewed.paths)
    show_answer(sentence)

sections = {
    "Tree": show_tree,
    "Dissimilarities": show_dissimilarities,
    "Stability": show_stability,
    "Backtest": show_backtest,
}
show_sections("grouping_section", sections, viewed)
show_footer(desk, other_notices(desk, (*viewed.parts.notices, *viewed.parts.history.notices)))
