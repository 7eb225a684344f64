// Puts PNG and SVG buttons in the toolbar of any Plotly chart, once it is pointed at.
// The picture is drawn anew on white, above the credit in the chart's toImageButtonOptions.
(() => {
  if (window.partwiseSavesCharts) return;
  window.partwiseSavesCharts = true;

  const FONT = "Arial, Helvetica, sans-serif";
  const INK = "#1F2630", MUTED = "#5B6470", GRID = "#E3E6EA";
  const NARROWEST = 900, BORDER = 16, CREDIT_SIZE = 11, CREDIT_LINE = 15, PNG_SCALE = 2;

  const context2d = (font) =>
    Object.assign(document.createElement("canvas").getContext("2d"), { font });
  const decoded = (markup) =>
    new DOMParser().parseFromString(markup || "", "text/html").body.textContent;

  function onWhite(layout) {
    const axis = {
      automargin: true, gridcolor: GRID, zerolinecolor: "#B5BBC4", tickcolor: GRID,
    };
    const theme = {
      font: { family: FONT, color: INK, size: 12 },
      xaxis: { ...axis, showgrid: false, zeroline: false },
      yaxis: axis,
      margin: { pad: 6 },
      colorway: layout.template?.layout?.colorway,
    };
    return {
      ...layout,
      template: { layout: theme },
      font: { ...layout.font, family: FONT, color: INK },
      paper_bgcolor: "white",
      plot_bgcolor: "white",
    };
  }

  function wrapped(text, width) {
    const ruler = context2d(`${CREDIT_SIZE}px ${FONT}`);
    const lines = [""];
    // Some scripts have no spaces, so a long run may break anywhere.
    for (const piece of text.match(/\S{1,40}\s*/gu) || []) {
      if (ruler.measureText(lines.at(-1) + piece).width > width) lines.push("");
      lines[lines.length - 1] += piece;
    }
    return lines;
  }

  function widthFor(chart, title) {
    const needs = (text, size, weight) =>
      context2d(`${weight} ${size}px ${FONT}`).measureText(decoded(text)).width + BORDER;
    return Math.ceil(Math.max(
      NARROWEST,
      chart.clientWidth,
      needs(title.text, title.font?.size || 17, "bold"),
      needs(title.subtitle?.text, title.subtitle?.font?.size || 12, "normal"),
    ));
  }

  async function picture(chart, options) {
    const { data, layout } = JSON.parse(JSON.stringify({ data: chart.data, layout: chart.layout }));
    // A slide shows its title beside the chart, so the picture has to be given it.
    const titled = { ...layout, ...options.layout };
    const inner = {
      width: widthFor(chart, titled.title || {}),
      height: chart.clientHeight + (options.layout ? options.layout.margin.t : 0),
    };
    const markup = await window.Plotly.toImage(
      { data, layout: onWhite(titled) }, { format: "svg", imageDataOnly: true, ...inner },
    );
    const drawn = new DOMParser().parseFromString(markup, "image/svg+xml").documentElement;
    const lines = wrapped(options.credit || "", inner.width);
    const width = inner.width + 2 * BORDER;
    const height = inner.height + 2 * BORDER + CREDIT_LINE * lines.length;
    const element = (name, attributes, ...children) => {
      const made = document.createElementNS(drawn.namespaceURI, name);
      for (const [key, value] of Object.entries(attributes)) made.setAttribute(key, value);
      made.append(...children);
      return made;
    };
    const credit = lines.map((line, row) => element("text", {
      x: BORDER + 2,
      y: BORDER + inner.height + CREDIT_LINE * (row + 1),
      fill: MUTED, "font-family": FONT, "font-size": CREDIT_SIZE,
    }, line));
    const svg = element(
      "svg", { width, height, viewBox: `0 0 ${width} ${height}` },
      element("rect", { width, height, fill: "white" }),
      element("g", { transform: `translate(${BORDER},${BORDER})` }, ...drawn.childNodes),
      ...credit,
    );
    return { width, height, text: new XMLSerializer().serializeToString(svg) };
  }

  async function rasterised({ width, height, text }) {
    const image = new Image();
    image.src = `data:image/svg+xml;charset=utf-8,${encodeURIComponent(text)}`;
    await image.decode();
    const canvas = document.createElement("canvas");
    Object.assign(canvas, { width: width * PNG_SCALE, height: height * PNG_SCALE });
    canvas.getContext("2d").drawImage(image, 0, 0, canvas.width, canvas.height);
    return new Promise((done) => canvas.toBlob(done, "image/png"));
  }

  async function save(chart, format) {
    const options = chart._context.toImageButtonOptions || {};
    const made = await picture(chart, options);
    const file =
      format === "png" ? await rasterised(made) : new Blob([made.text], { type: "image/svg+xml" });
    const link = document.createElement("a");
    link.href = URL.createObjectURL(file);
    link.download = `${options.filename || "chart"}.${format}`;
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), 60000);
  }

  function offer({ target }) {
    const chart = target.closest?.(".js-plotly-plot");
    const toolbar = chart?.querySelector(".modebar");
    if (!toolbar || toolbar.querySelector(".save-chart")) return;
    const group = document.createElement("div");
    group.className = "modebar-group";
    group.style.backgroundColor = toolbar.querySelector(".modebar-group")?.style.backgroundColor;
    for (const format of ["png", "svg"]) {
      const button = document.createElement("button");
      button.type = "button";
      button.className = "modebar-btn save-chart";
      button.textContent = format.toUpperCase();
      button.dataset.title = `Save as ${button.textContent}`;
      button.setAttribute("aria-label", button.dataset.title);
      button.style.cssText = `font: 600 11px ${FONT}; color: #8A8F98; vertical-align: top`;
      button.onclick = () => save(chart, format);
      group.append(button);
    }
    toolbar.append(group);
  }

  document.addEventListener("pointerover", offer);
  document.addEventListener("focusin", offer);
})();
