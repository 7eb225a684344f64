// The worksheet's grid: it shows cells, and reports what is typed or pasted as plain text.
// partwise.worksheet reads that text and does all the arithmetic. Only rows in view have nodes.

// In pixels.
const ROW = 22, HEAD = 36, NAMES = 208, DETAIL = 46, LETTER = 7, ROOMY = 900, SPARE_ROWS = 3;
const MOST_UNFOLDED = 45, HISTORY_IN_VIEW = 2;
// A request that is unanswered for this long may have gone with a broken connection.
const LOST_MS = 10000;
// By the letters of partwise.worksheet.display.
const KINDS = {
  p: "published", d: "derived", t: "typed", u: "uncertain", o: "other-measure", w: "within-view",
};
const STEPS = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] };
const FRAME = `
  <div class="pw-tools">
    <input class="pw-find" type="search" placeholder="Find a series" aria-label="Find a series">
    <select class="pw-layer" aria-label="Numbers shown"></select>
    <button data-does="details">Reliabilities</button>
    <button data-does="aggregate" title="A series for reporting, such as core less shelter"
      >+ Aggregate</button>
    <span class="pw-status" role="status"></span>
    <span class="pw-key"><i class="published">Published</i><i class="derived">Derived</i
      ><i class="typed">Typed</i></span>
  </div>
  <div class="pw-refusal" hidden>
    <span role="alert"></span>
    <button data-does="rest">Apply the rest</button><button data-does="discard">Discard</button>
  </div>
  <div class="pw-scroll" role="grid" aria-label="Worksheet" tabindex="-1">
    <div class="pw-canvas">
      <div class="pw-top"><div class="pw-groups"></div><div class="pw-head" role="row"></div></div>
      <input class="pw-editor" autocomplete="off" spellcheck="false">
    </div>
  </div>`;
const grids = new WeakMap();
// For each breakdown, what outlasts a visit to another tab or page.
const places = new Map();
const formats = new Map();
const forClipboard = new Intl.NumberFormat(undefined, {
  useGrouping: false, maximumFractionDigits: 8, numberingSystem: "latn",
});
let lastId = 0;

function node(className, properties = {}, tag = "div") {
  return Object.assign(document.createElement(tag), { className }, properties);
}

function assign(element, properties) {
  for (const [name, value] of Object.entries(properties)) {
    if (element[name] !== value) element[name] = value;
  }
}

function shown(value, row, column) {
  if (typeof value !== "number") return value ?? "";
  if (column.is_detail && column.is_open) return value ? `×${+value.toPrecision(3)}` : "ignore";
  const digits = column.is_detail ? 1 : row.decimals;
  if (!formats.has(digits)) {
    const options = { minimumFractionDigits: digits, maximumFractionDigits: digits };
    formats.set(digits, new Intl.NumberFormat("en", { ...options, signDisplay: "negative" }));
  }
  return formats.get(digits).format(value).replace("-", "−");
}

// A name such as =1+1 must reach a spreadsheet as text.
function asText(name) {
  const safe = name.replace(/^\s*[=+\-@＝＋－＠]/, "'$&");
  return /["\t\n]/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
}

const keyOf = (series, column) => `${column} ${series}`;
const clamp = (value, count) => Math.max(0, Math.min(count - 1, value));

class Grid {
  constructor(parent) {
    this.frame = node("pw-sheet", { innerHTML: FRAME });
    const parts = "find layer status refusal scroll canvas top groups head editor";
    for (const name of parts.split(" ")) this[name] = this.frame.querySelector(`.pw-${name}`);
    parent.append(this.frame);
    this.lines = new Map();
    this.listen();
    this.observer = new ResizeObserver(() => this.data && this.arrange());
    this.observer.observe(this.scroll);
  }

  listen() {
    const { editor, scroll } = this;
    scroll.onscroll = () => this.draw();
    scroll.onmousedown = (event) => this.press(event);
    scroll.onmousemove = (event) => this.drag(event);
    scroll.ondblclick = (event) => this.cellAt(event)?.[1] >= 0 && this.begin(true);
    editor.onkeydown = (event) => this.key(event);
    editor.oninput = () => this.editing || this.begin(false);
    editor.onpaste = (event) => this.paste(event);
    editor.oncopy = editor.oncut = (event) => this.copy(event);
    editor.onfocus = () => this.editing || this.rest();
    editor.onblur = () => {
      if (document.hasFocus()) this.commit();
      this.flush(true);
    };
    this.find.oninput = () => {
      this.place.from = this.place.to = null;
      scroll.scrollTop = 0;
      this.arrange();
    };
    this.layer.onchange = () => this.request({ layer: this.layer.value });
    this.frame.onclick = ({ target }) => target.dataset.does && this.act(target);
  }

  // What the server sends

  update(data) {
    const before = this.data;
    if (!places.has(data.place)) {
      const many = data.rows.length > MOST_UNFOLDED;
      const folded = data.rows.filter((row) => many && row.depth > 1);
      const start = { folded: new Set(folded.map(this.nameOf)), drafts: new Map(), waiting: [] };
      places.set(data.place, start);
    }
    Object.assign(this, { data, place: places.get(data.place) });
    if (!before) this.layer.append(...data.layers.map(([key, label]) => new Option(label, key)));
    this.takeAnswers();
    if (!this.place.waiting.length) this.layer.value = data.layer;
    this.arrange();
    if (before?.place !== data.place || before.view.by !== data.view.by) this.scrollToOrigin();
    const names = new Set(before?.place === data.place ? before.rows.map(this.nameOf) : []);
    const added = names.size && data.rows.find((r) => r.kind === "aggregate" && !names.has(r.label));
    if (added || before?.series !== data.series) this.reveal(added?.label ?? data.series);
    this.drawNow();
  }

  takeAnswers() {
    const { place, data } = this;
    for (const { id, message, cells, faults } of data.refusals) {
      const request = place.waiting.find((each) => each.id === id);
      if (!request) continue;
      const view = JSON.stringify(request.view);
      const draft = place.drafts.get(view) ?? { cells: new Map(), faults: new Map() };
      for (const cell of cells) draft.cells.set(keyOf(...cell), cell);
      for (const [cell, reason] of faults) draft.faults.set(keyOf(...cell), reason);
      place.drafts.set(view, { ...draft, message });
    }
    place.waiting = place.waiting.filter(({ id }) => id > data.answered);
    this.flush(false);
  }

  // A refused edit stays in its cells until it is mended or discarded.
  get draft() {
    return this.place.drafts.get(JSON.stringify(this.data.view));
  }

  get pending() {
    const typed = this.place.waiting.flatMap((request) => request.cells ?? []);
    return new Map(typed.map((cell) => [keyOf(...cell), cell]));
  }

  takeDraft() {
    const { draft } = this;
    this.place.drafts.delete(JSON.stringify(this.data.view));
    return draft;
  }

  // What the server is sent

  request(content) {
    lastId = Math.max(lastId + 1, Date.now());
    this.place.waiting.push({ id: lastId, view: this.data.view, ...content });
    this.flush(false);
    this.draw();
  }

  // One message at a time, so that quick typing does not keep cutting the server's run short.
  // Each holds all that is unanswered, and the server skips what it has done.
  flush(atOnce) {
    const { waiting } = this.place;
    const underWay = waiting.some(({ id }) => id <= this.sent) && Date.now() - this.sent < LOST_MS;
    if (!waiting.length || waiting.at(-1).id === this.sent || (underWay && !atOnce)) return;
    this.sent = waiting.at(-1).id;
    this.send("requests", [...waiting]);
  }

  write(cells) {
    if (cells.some((cell) => this.draft?.cells.has(keyOf(...cell)))) {
      const all = this.takeDraft().cells;
      for (const cell of cells) all.set(keyOf(...cell), cell);
      cells = [...all.values()];
    }
    if (cells.length) this.request({ cells });
  }

  fill(textAt) {
    const { rows, columns } = this.selection();
    const cells = rows.flatMap((row) => columns
      .filter((column) => this.isOpen(row, column))
      .map((column) => [row.label, column.key, textAt(row, column, rows[0], columns[0])]));
    this.write(cells);
  }

  clear() {
    const { rows, columns } = this.selection();
    const bound = rows.some((row) => columns.some(({ at }) => row.kinds[at] === "w"));
    this.fill(() => "");
    if (bound) this.say("A view on longer or shorter periods, or news, is cleared where it was entered.");
  }

  paste(event) {
    const text = event.clipboardData.getData("text/plain");
    if (this.editing && !/[\t\n]/.test(text)) return;
    event.preventDefault();
    this.rest();
    const { rows, columns, top, left } = this.selection();
    if (!text || !rows.length) return;
    if (this.data.layer !== "scenario") return this.say(this.whyClosed(rows[0], {}));
    const start = this.columns[left];
    this.takeDraft();
    this.request({
      paste: {
        text,
        rows: this.rows.slice(top).filter((row) => row.values).map((row) => row.label),
        columns: this.columns.slice(left).filter((c) => c.is_detail === start.is_detail).map((c) => c.key),
        selected: [rows.length, columns.length],
      },
    });
  }

  // Whole rows come with their names and periods.
  copy(event) {
    if (this.editing) return;
    event.preventDefault();
    const { rows, columns } = this.selection();
    const text = (value) => typeof value === "number" ? forClipboard.format(value) : value ?? "";
    const lines = rows.map((row) => columns.map(({ at }) => text(row.values[at])));
    if (this.place.named) {
      rows.forEach((row, n) => lines[n].unshift(asText(row.label)));
      lines.unshift(["", ...columns.map((column) => column.key)]);
    }
    event.clipboardData.setData("text/plain", lines.map((line) => line.join("\t")).join("\n"));
    if (event.type === "cut") this.clear();
  }

  act(button) {
    const { place } = this, row = this.rows[button.closest("[data-row]")?.dataset.row];
    this.commit();
    const actions = {
      details: () => { place.details = !this.hasDetails; },
      fold: () => this.fold(row),
      chart: () => this.request({ chart: row.label }),
      aggregate: () => this.request({ aggregate: row?.label ?? null }),
      discard: () => this.takeDraft(),
      rest: () => {
        const { cells, faults } = this.takeDraft();
        this.write([...cells].filter(([key]) => !faults.has(key)).map(([, cell]) => cell));
      },
    };
    actions[button.dataset.does]();
    this.arrange();
    if (place.from) this.editor.focus({ preventScroll: true });
  }

  // Rows, columns and the selection. A position is [row, column] among those that show.

  nameOf(row) {
    return row.values ? row.label : `\n${row.label}`;
  }

  fold(row) {
    const { folded } = this.place;
    if (row.hasChildren && !folded.delete(this.nameOf(row))) folded.add(this.nameOf(row));
  }

  get hasDetails() {
    return this.place.details ?? this.scroll.offsetWidth >= ROOMY;
  }

  arrange() {
    const { data, place } = this, wanted = this.find.value.trim().toLowerCase();
    const path = [];
    this.rows = data.rows.filter((row, n) => {
      path.length = row.depth;
      row.above = path.filter(Boolean);
      row.hasChildren = n > 0 && data.rows[n + 1]?.depth > row.depth;
      path[row.depth] = n > 0 ? row : null;
      for (const parent of row.notes ? row.above : []) parent.holdsEntries = true;
      if (wanted) return n === 0 || (row.values && row.label.toLowerCase().includes(wanted));
      return !row.above.some((parent) => place.folded.has(this.nameOf(parent)));
    });
    const longest = Math.max(...data.rows.map((row) => row.values
      ? shown(row.values.at(-1), row, data.columns.at(-1)).length : 0));
    let left = NAMES;
    this.columns = data.columns.map((column, at) => ({ ...column, at }))
      .filter((column) => !column.is_detail || this.hasDetails);
    for (const column of this.columns) {
      const width = column.is_detail ? DETAIL : Math.max(48, 12 + LETTER * longest);
      Object.assign(column, { left, width });
      left += width;
    }
    this.firstPeriod = this.columns.findIndex((column) => !column.is_detail);
    this.frozen = this.columns[this.firstPeriod].left;
    // Scrolling stops at whole columns: one that is half hidden could lose its minus sign.
    const step = this.columns.at(-1).width, beyond = Math.max(0, left - this.scroll.clientWidth);
    left += Math.ceil(beyond / step) * step - beyond;
    this.head.style.setProperty("--frozen", `${this.frozen}px`);
    this.canvas.style.cssText = `width:${left}px;height:${HEAD + ROW * this.rows.length}px`;
    assign(this.scroll, { ariaRowCount: `${this.rows.length + 1}` });
    this.frame.querySelector("[data-does=details]").ariaPressed = this.hasDetails;
    const shape = JSON.stringify([this.columns, data.caption]);
    if (shape !== this.shape) this.drawHead();
    this.shape = shape;
    this.draw();
  }

  positionOf(address) {
    const row = this.rows.findIndex((each) => this.nameOf(each) === address?.[0]);
    const column = this.columns.findIndex((each) => each.key === address?.[1]);
    return row < 0 || column < 0 ? null : [row, column];
  }

  selection() {
    const from = this.positionOf(this.place.from), to = this.positionOf(this.place.to) ?? from;
    if (!from) return { rows: [], columns: [] };
    const [[top, bottom], [left, right]] = [0, 1].map((n) => [from[n], to[n]].sort((a, b) => a - b));
    const rows = this.rows.slice(top, bottom + 1).filter((row) => row.values);
    const columns = this.columns.slice(left, right + 1);
    const [row, column] = [this.rows[from[0]], this.columns[from[1]]];
    return { from, to, top, bottom, left, right, rows, columns, row, column };
  }

  select([row, column], extend = false, scrolls = true) {
    [row, column] = [clamp(row, this.rows.length), clamp(column, this.columns.length)];
    const { place } = this;
    place.to = [this.nameOf(this.rows[row]), this.columns[column].key];
    if (!extend || !this.positionOf(place.from)) place.from = place.to;
    place.named = false;
    this.message = this.tabbedFrom = null;
    if (scrolls) this.scrollTo(row, this.columns[column]);
    this.draw();
  }

  selectRows(first, last, extend) {
    this.select([extend ? this.selection().from?.[0] ?? first : first, this.firstPeriod], false, false);
    this.select([last, this.columns.length], true, false);
    this.place.named = true;
  }

  scrollTo(row, column) {
    const { scroll } = this;
    const within = (now, least, most) => Math.min(Math.max(now, least), most);
    if (row > 0) {
      const lowest = HEAD + ROW * (row + 1) - scroll.clientHeight;
      scroll.scrollTop = within(scroll.scrollTop, lowest, ROW * (row - 1));
    }
    if (column && !column.is_detail) {
      const least = Math.ceil((column.left - scroll.clientWidth) / column.width + 1) * column.width;
      scroll.scrollLeft = within(scroll.scrollLeft, least, column.left - this.frozen);
    }
  }

  scrollToOrigin() {
    const first = this.columns.findIndex((column) => column.is_ahead) - HISTORY_IN_VIEW;
    this.scroll.scrollLeft = this.columns[Math.max(first, this.firstPeriod)].left - this.frozen;
  }

  reveal(name) {
    const row = this.data.rows.find((each) => this.nameOf(each) === name);
    for (const parent of row?.above ?? []) this.place.folded.delete(this.nameOf(parent));
    this.arrange();
    this.scrollTo(this.rows.indexOf(row));
  }

  // Mouse and keys

  cellAt({ target }) {
    const line = target.closest("[data-row]"), cell = target.closest("[data-column]");
    return line && cell && !target.dataset.does ? [+line.dataset.row, +cell.dataset.column] : null;
  }

  press(event) {
    const at = this.cellAt(event);
    if (event.target.dataset.does) event.preventDefault();
    if (!at || event.button) return;
    event.preventDefault();
    this.commit();
    const [row, column] = at, last = this.rows.length - 1;
    if (column < 0) this.selectRows(Math.max(row, 0), row < 0 ? last : row, event.shiftKey);
    else if (row >= 0) this.select(at, event.shiftKey);
    else {
      this.select([0, column], event.shiftKey, false);
      this.select([last, column], true, false);
    }
    this.dragging = row >= 0;
    this.editor.focus({ preventScroll: true });
  }

  drag(event) {
    this.dragging &&= event.buttons === 1;
    const at = this.dragging && this.cellAt(event);
    if (!at || at[0] < 0) return;
    if (this.place.named) this.selectRows(at[0], at[0], true);
    else if (at[1] >= 0) this.select(at, true);
  }

  key(event) {
    const { key, shiftKey } = event, control = event.ctrlKey || event.metaKey;
    if (!this.selection().from && key !== "Tab") this.select([0, this.columns.findIndex((c) => c.is_ahead)]);
    const { from, to, row } = this.selection(), back = shiftKey ? -1 : 1;
    if (!from || event.isComposing) return;
    const move = ([down, across], extend = false) => {
      this.commit();
      const start = extend ? to : from;
      this.select([start[0] + down, start[1] + across], extend);
    };
    // As in a spreadsheet, Enter returns to the column in which a run of Tabs began.
    const tabbedFrom = this.tabbedFrom ?? from[1];
    const page = Math.floor((this.scroll.clientHeight - HEAD) / ROW) - 1;
    const far = control ? this.data.rows.length + this.columns.length : 1;
    const always = {
      Enter: () => control && this.editing ? this.commit(true) : move([back, tabbedFrom - from[1]]),
      Escape: () => this.editing ? this.rest() : this.takeDraft(),
      // At either end, Tab leaves the grid.
      Tab: this.columns[from[1] + back] && (() => {
        move([0, back]);
        this.tabbedFrom = tabbedFrom;
      }),
      [key in STEPS && this.editing !== "amend" ? key : ""]:
        () => move(STEPS[key].map((step) => step * far), shiftKey),
    };
    const withControl = {
      a: () => this.selectRows(0, this.rows.length - 1),
      d: () => this.fill((_, column, first) => this.textOf(first, column)),
      r: () => this.fill((each, _, __, first) => this.textOf(each, first)),
      y: () => this.request({ step: "redo" }),
      z: () => this.request({ step: shiftKey ? "redo" : "undo" }),
    };
    const atRest = {
      Delete: () => this.clear(),
      Backspace: () => this.clear(),
      F2: () => this.begin(true),
      " ": () => { this.fold(row); this.arrange(); },
      Home: () => move([control ? -far : 0, -this.columns.length], shiftKey),
      End: () => move([control ? far : 0, this.columns.length], shiftKey),
      PageUp: () => move([-page, 0], shiftKey),
      PageDown: () => move([page, 0], shiftKey),
    };
    const action = always[key]
      ?? (!this.editing && (atRest[key] ?? (control && withControl[key.toLowerCase()])));
    if (!action) return;
    event.preventDefault();
    event.stopPropagation();
    action();
    this.draw();
  }

  // The editor always holds the focus, unseen until something is typed into it.

  isOpen(row, column) {
    if (row.values && this.draft?.cells.has(keyOf(row.label, column.key))) return true;
    return !this.whyClosed(row, column);
  }

  whyClosed(row, column) {
    if (!row.values) return "This row is a heading.";
    if (row.kind === "aggregate") return "An aggregate is for reporting, and takes no judgement.";
    if (!column.is_open) return column.is_detail ? "This comes from the data." : "Choose Scenario to type.";
    return row.kinds[column.at] === "p" ? "This value is published." : null;
  }

  textOf(row, { at, key }) {
    const cell = keyOf(row.label, key);
    return (this.pending.get(cell) ?? this.draft?.cells.get(cell))?.[2]
      ?? `${row.typed?.[at] ?? row.values[at] ?? ""}`;
  }

  begin(amend) {
    const { row, column, from } = this.selection();
    if (this.editing) return;
    if (!row || !this.isOpen(row, column)) {
      this.rest();
      return row && this.say(this.whyClosed(row, column));
    }
    this.editing = amend ? "amend" : "replace";
    if (amend) this.editor.value = this.unchanged = this.textOf(row, column);
    this.scrollTo(from[0], column);
    this.drawEditor(this.selection());
    this.draw();
  }

  commit(everywhere = false) {
    if (!this.editing) return;
    const { row, column } = this.selection(), text = this.editor.value.trim();
    const changed = text !== this.unchanged;
    this.rest();
    if (everywhere) this.fill(() => text);
    else if (row && changed) this.write([[row.label, column.key, text]]);
  }

  // Some browsers copy only from a field with a selection.
  rest() {
    this.editing = this.unchanged = null;
    this.editor.value = " ";
    if (document.activeElement === this.editor) this.editor.select();
    this.editor.classList.remove("editing");
  }

  say(message) {
    this.message = message;
    this.draw();
  }

  // Drawing

  // The name and the details stick as one block, since the browser makes a layer of each.
  fillLine(line, name, columns, cellFor) {
    const frozen = node("pw-frozen");
    frozen.append(name);
    line.replaceChildren(frozen);
    line.cells = columns.map((column, n) => {
      const cell = cellFor(column);
      cell.style.width = `${column.width}px`;
      if (column.key) Object.assign(cell.dataset, { column: n, key: column.key });
      return (column.is_detail ? frozen : line).appendChild(cell);
    });
    name.dataset.column = -1;
    line.name = name;
  }

  drawHead() {
    const groups = [];
    for (const column of this.columns) {
      if (groups.at(-1)?.group === column.group) groups.at(-1).width += column.width;
      else groups.push({ ...column, key: null });
    }
    this.fillLine(this.groups, node("name"), groups, ({ group, is_detail: isDetail }) => {
      const cell = node(""), style = isDetail ? "" : `position:sticky;left:${this.frozen}px`;
      cell.append(node("", { textContent: group, style }, "span"));
      return cell;
    });
    const role = "columnheader";
    const corner = node("name", { role, textContent: this.data.caption, title: "Select all" });
    this.fillLine(this.head, corner, this.columns, (column) =>
      node(column.is_ahead ? "ahead" : "", { role, textContent: column.label, title: column.name }));
    this.head.dataset.row = -1;
    for (const line of this.lines.values()) line.remove();
    this.lines.clear();
  }

  newLine(n) {
    const line = node("", { role: "row", ariaRowIndex: n + 2 });
    const name = node("name", { role: "rowheader" });
    const button = (does, title) => {
      const made = node(does, { title, ariaLabel: title, tabIndex: -1 }, "button");
      made.dataset.does = does;
      return made;
    };
    name.append(
      button("fold", "Fold or unfold"), node("", {}, "span"), node("", {}, "small"),
      button("aggregate", "Edit or remove"), button("chart", "Show in the chart"));
    this.fillLine(line, name, this.columns, () => node("", { role: "gridcell" }));
    line.dataset.row = n;
    if (n) line.style.top = `${HEAD + ROW * n}px`;
    this.lines.set(n, line);
    return (n ? this.canvas : this.top).appendChild(line);
  }

  // Once in a frame, and so after a request has left.
  draw() {
    this.frame.ariaBusy = "true";
    this.drawing ??= requestAnimationFrame(() => this.drawNow());
  }

  drawNow() {
    cancelAnimationFrame(this.drawing);
    this.drawing = null;
    const { scroll, place, draft, pending } = this, selection = this.selection();
    const first = Math.floor(scroll.scrollTop / ROW) - SPARE_ROWS;
    const last = first + Math.ceil(scroll.clientHeight / ROW) + 2 * SPARE_ROWS;
    const inView = (n) => n < this.rows.length && (n === 0 || (n >= first && n <= last));
    for (const [n, line] of this.lines) if (!inView(n) && this.lines.delete(n)) line.remove();
    this.rows.forEach((row, n) => inView(n) && this.drawLine(row, n, selection, draft, pending));
    this.drawEditor(selection);
    const status = this.message ?? this.describe(selection, draft);
    assign(this.status, { textContent: status, title: status });
    assign(this.refusal, { hidden: !draft });
    if (draft) {
      const [message, rest] = this.refusal.children;
      assign(message, { textContent: `Not applied. ${draft.message}` });
      assign(rest, { hidden: draft.cells.size <= draft.faults.size });
    }
    assign(this.frame, { ariaBusy: `${place.waiting.length > 0}` });
  }

  drawLine(row, n, { top, bottom, left, right, from }, draft, pending) {
    const line = this.lines.get(n) ?? this.newLine(n);
    const { name, cells } = line, [fold, label, unit] = name.children;
    const isFolded = this.place.folded.has(this.nameOf(row));
    const isCharted = row.values && row.label === this.data.series;
    const states = { parent: row.hasChildren, charted: isCharted, hiding: isFolded && row.holdsEntries };
    assign(line, { className: ["pw-row", `is-${row.kind}`, ...Object.keys(states).filter((s) => states[s])].join(" ") });
    if (line.dataset.series !== this.nameOf(row)) line.dataset.series = this.nameOf(row);
    name.style.paddingLeft = `${12 * Math.max(0, row.depth - (this.data.rows[1]?.depth ?? 0))}px`;
    assign(fold, { ariaExpanded: `${!isFolded}` });
    assign(label, { textContent: row.label, title: row.label });
    assign(unit, { textContent: row.unit ?? "" });
    this.columns.forEach((column, c) => {
      const key = keyOf(row.label, column.key);
      const [waiting, refused] = row.values ? [pending.get(key), draft?.cells.get(key)] : [];
      const selected = n >= top && n <= bottom && c >= left && c <= right;
      const classes = [
        KINDS[row.kinds?.[column.at]], selected && "selected",
        row.shocks?.includes(column.at) && "shocked",
        from?.[0] === n && from[1] === c && "active", waiting && "waiting",
        refused && (draft.faults.has(key) ? "refused fault" : "refused"),
      ];
      assign(cells[c], {
        className: classes.filter(Boolean).join(" "),
        textContent: (waiting ?? refused)?.[2] ?? shown(row.values?.[column.at], row, column),
      });
    });
  }

  drawEditor({ from, row, column }) {
    if (!from) return;
    const { scroll, editor } = this;
    const left = column.left + (column.is_detail ? scroll.scrollLeft : 0);
    const top = HEAD + (from[0] ? ROW * from[0] : scroll.scrollTop);
    editor.style.cssText = `left:${left}px;top:${top}px;min-width:${column.width}px`;
    editor.classList.toggle("editing", Boolean(this.editing));
    assign(editor, { ariaLabel: `${row.label}, ${column.name}` });
  }

  describe({ row, column }, draft) {
    if (!row?.values) return "Type over a cell, or paste from a spreadsheet. Delete brings the model back.";
    const notes = (row.notes ?? []).filter(([first, stop]) => first <= column.at && column.at < stop);
    const kind = column.is_detail ? "" : `: ${KINDS[row.kinds[column.at]]}`;
    return draft?.faults.get(keyOf(row.label, column.key))
      ?? (notes.map((note) => note[2]).join(" · ") || `${row.label}, ${column.name}${kind}`);
  }

  remove() {
    this.observer.disconnect();
    cancelAnimationFrame(this.drawing);
    this.editor.onblur = null;
    this.frame.remove();
  }
}

export default function ({ parentElement, data, setStateValue }) {
  if (!grids.has(parentElement)) grids.set(parentElement, new Grid(parentElement));
  const grid = grids.get(parentElement), text = new TextDecoder().decode(data);
  grid.send = setStateValue;
  if (text !== grid.text) grid.update(JSON.parse((grid.text = text)));
  return () => {
    grids.delete(parentElement);
    grid.remove();
  };
}
