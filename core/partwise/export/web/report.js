// Draws the report's charts, and turns its pages by keyboard.
const frames = [...document.querySelectorAll(".chart")];
for (const frame of frames) {
  const { data, layout, config } = JSON.parse(frame.nextElementSibling.textContent);
  Plotly.newPlot(frame, data, layout, { ...config, responsive: true });
}
matchMedia("print").addEventListener("change", () => {
  for (const frame of frames) {
    Plotly.relayout(frame, { width: frame.clientWidth, height: frame.clientHeight });
    Plotly.relayout(frame, { width: null, height: null });
  }
});

const sections = [...document.querySelectorAll("section")];
document.addEventListener("keydown", (event) => {
  const step = { ArrowRight: 1, PageDown: 1, ArrowLeft: -1, PageUp: -1 }[event.key];
  if (!step || event.altKey || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  const shown = sections.findLastIndex((section) => section.getBoundingClientRect().top <= 8);
  sections[shown + step]?.scrollIntoView();
});
