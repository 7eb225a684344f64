"""The least that Streamlit can do: one control, one chart."""

import plotly.graph_objects as go
import streamlit as st

value = st.select_slider("Value", range(13), 6, key="value")
amount = st.number_input("Amount", value=1.0, key="amount")
st.plotly_chart(go.Figure(go.Scatter(y=[0, value, amount])), key="outlook")
