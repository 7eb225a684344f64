// A Plotly chart that keeps its node from run to run, so that an edit redraws it once, in place.
// Streamlit calls the default export whenever the figure or the theme may have changed.

const RESIZE_PAUSE_MS = 80;
const CORNERS = {
  width: 20, height: 20,
  path: "M1 1h7v2.5H3.5V8H1zM19 1v7h-2.5V3.5H12V1zM1 19v-7h2.5v4.5H8V19zM19 19h-7v-2.5h4.5V12H19z",
};
// An axis stays still while the numbers fit it and take up this share of it.
const LEAST_FILLED = 0.75;
const AT_ONCE = { mode: "immediate", transition: { duration: 0 }, frame: { duration: 0, redraw: false } };
const charts = new WeakMap();

function themeOf(element) {
  const style = getComputedStyle(element);
  const [text, paper, family] = ["text-color", "background-color", "font"].map(
    (name) => style.getPropertyValue(`--st-${name}`).trim());
  return { text, paper, family, typeSize: parseFloat(style.fontSize) };
}

function faded(colour, opacity) {
  const pen = document.createElement("canvas").getContext("2d");
  pen.fillStyle = colour; // Reads back as #rrggbb, however the theme wrote it.
  const channels = [1, 3, 5].map((start) => parseInt(pen.fillStyle.slice(start, start + 2), 16));
  return `rgba(${channels},${opacity})`;
}

function template({ text, paper, family }) {
  const [muted, border, grid] = [0.7, 0.2, 0.1].map((opacity) => faded(text, opacity));
  const font = { family, color: muted, size: 11.25 };
  const axis = (standoff) => ({
    automargin: true, gridcolor: grid, zerolinecolor: grid, tickcolor: grid, tickfont: font,
    title: { font: { size: 13 }, standoff },
  });
  return {
    layout: {
      font,
      title: { font: { color: text } },
      legend: { valign: "top", font: { color: text } },
      hoverlabel: { bgcolor: paper, bordercolor: border, font },
      paper_bgcolor: paper,
      plot_bgcolor: paper,
      margin: { pad: 7 },
      xaxis: { ...axis(19), showgrid: false, zeroline: false },
      yaxis: axis(22),
    },
  };
}

// Larger type needs larger margins.
function enlarge(settings, factor) {
  for (const [name, value] of Object.entries(settings)) {
    if (!value || typeof value !== "object") continue;
    if (name.endsWith("font") && value.size) value.size *= factor;
    else if (name === "margin") for (const side in value) value[side] *= factor;
    else enlarge(value, factor);
  }
}

function limitsOf(layout) {
  const axes = Object.entries(layout).filter(([name]) => /^[xy]axis/.test(name));
  const limited = axes.filter(([, { range, autorange }]) => range || autorange);
  return JSON.stringify(limited.map(([name, { range, autorange }]) => [name, range, autorange]));
}

// All of a figure but the heights of its lines and bars. Null if it has marks that depend on those.
function frameOf({ data, ...rest }) {
  const isPlain = (trace) => trace.mode === "lines" || (trace.type === "bar" && !trace.text);
  if (rest.layout.barmode !== "relative" || !data.every(isPlain)) return null;
  const gaps = (values) => values?.map((value) => +(value === null)).join("");
  return JSON.stringify([rest, data.map((trace) =>
    ({ ...trace, y: gaps(trace.y), customdata: gaps(trace.customdata) }))]);
}

function fits(data, [bottom, top]) {
  const [above, below, lines] = [new Map(), new Map(), []];
  for (const { type, x, y } of data) {
    y.forEach((value, n) => {
      const stack = value > 0 ? above : below;
      if (type === "bar") stack.set(x[n], (stack.get(x[n]) ?? 0) + value);
      else if (value !== null) lines.push(value);
    });
  }
  const all = [...lines, ...above.values(), ...below.values(), ...(above.size + below.size ? [0] : [])];
  const [low, high] = [Math.min, Math.max].map((pick) => all.reduce((a, b) => pick(a, b), all[0]));
  return low >= bottom && high <= top && high - low >= LEAST_FILLED * (top - bottom);
}

class Chart {
  constructor(parent) {
    this.frame = Object.assign(document.createElement("div"), { className: "pw-chart" });
    this.plot = this.frame.appendChild(document.createElement("div"));
    this.frame.ariaBusy = "true";
    parent.append(this.frame);
    // The same button each time, or Plotly takes the settings for new and starts afresh.
    this.buttons = [{ name: "Fullscreen", icon: CORNERS, click: () => this.toggleFullscreen() }];
    this.frame.addEventListener("toggle", ({ newState }) => {
      if (newState === "closed") this.frame.popover = null;
    });
    this.observer = new ResizeObserver(([{ contentRect }]) => this.resize(contentRect));
    this.observer.observe(this.frame);
    // Observers are silent while a page is laid out for paper.
    this.printing = matchMedia("print");
    this.printing.onchange = () => {
      this.resize(this.frame.getBoundingClientRect());
      this.draw();
    };
  }

  toggleFullscreen() {
    this.frame.popover ??= "auto";
    this.frame.togglePopover();
  }

  resize({ width, height }) {
    const first = !this.size?.width;
    this.size = { width: Math.floor(width), height: Math.floor(height) };
    this.frame.ariaBusy = "true";
    clearTimeout(this.timer); // A sliding sidebar reports a new width in every frame.
    this.timer = setTimeout(() => this.draw(), first ? 0 : RESIZE_PAUSE_MS);
  }

  draw() {
    if (!this.size || !window.Plotly) return;
    if (this.size.width && this.size.height) this.react(themeOf(this.frame));
    this.frame.ariaBusy = "false";
  }

  react(theme) {
    const look = JSON.stringify([theme, this.size]);
    const kept = this.spec === this.drawn?.spec && theme.typeSize === this.drawn.typeSize;
    if (kept && look === this.drawn.look) return;
    // The figure on the screen holds the analyst's zoom and hidden series.
    const figure = kept ? this.drawn.figure : this.parse(theme);
    const { data, config } = figure;
    if (look === this.drawn?.look && !kept && this.move(figure)) return;
    const layout = { ...(kept ? this.plot : figure).layout, ...this.size };
    layout.template = template(theme);
    // "Reset axes" returns to the limits of a plot's first figure, so new limits need a new plot.
    const fresh = figure.limits !== this.drawn?.figure.limits;
    if (fresh) window.Plotly.purge(this.plot);
    window.Plotly.react(this.plot, data, layout, config);
    // Plotly places a legend by the rows that it needed at the old width, at times over the data.
    if (!fresh && layout.width !== this.drawn.width) window.Plotly.redraw(this.plot);
    this.drawn = { spec: this.spec, typeSize: theme.typeSize, width: layout.width, look, figure };
    this.plot.removeListener("plotly_click", this.clicked);
    if (figure.clickable) this.plot.on("plotly_click", this.clicked);
  }

  // Without the axes, legend and titles, which are half of Plotly's work.
  move({ data, frame }) {
    const { plot, drawn } = this;
    if (!frame || frame !== drawn.figure.frame || !fits(data, plot.layout.yaxis.range)) return false;
    const heights = data.map(({ y, customdata }) => ({ y, ...(customdata && { customdata }) }));
    // Plotly rejects an animation that the next one cuts short.
    window.Plotly.animate(plot, { data: heights }, AT_ONCE).catch(() => {});
    drawn.spec = this.spec;
    return true;
  }

  parse({ typeSize }) {
    const figure = JSON.parse(this.spec);
    const { layout, config, alt } = figure;
    if (figure.growing) enlarge({ layout, config }, Math.max(1, typeSize / layout.font.size));
    if (layout.title?.text) layout.title.text = `<b>${layout.title.text}</b>`;
    const frame = frameOf(figure);
    config.modeBarButtonsToAdd = this.buttons;
    Object.assign(this.frame, { role: alt ? "figure" : null, ariaLabel: alt });
    return { ...figure, frame, limits: limitsOf(layout) };
  }

  clicked = ({ points }) => {
    const point = points.find(({ customdata }) => customdata !== undefined);
    if (point) this.send("click", point.customdata);
  };

  remove() {
    clearTimeout(this.timer);
    this.observer.disconnect();
    this.printing.onchange = null;
    this.size = null;
    window.Plotly?.purge(this.plot);
    this.frame.remove();
  }
}

export default function ({ parentElement, data, setTriggerValue }) {
  if (!charts.has(parentElement)) charts.set(parentElement, new Chart(parentElement));
  const chart = charts.get(parentElement);
  Object.assign(chart, { spec: new TextDecoder().decode(data), send: setTriggerValue });
  if (window.Plotly) chart.draw();
  else addEventListener("plotly-loaded", () => chart.draw(), { once: true });
  return () => {
    charts.delete(parentElement);
    chart.remove();
  };
}
