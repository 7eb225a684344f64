// Runs before the page's own scripts. `pendingWork()` names what the page has begun and not finished.
(() => {
  // Field numbers in Streamlit's BackMsg, ClientState and ForwardMsg, and a ScriptFinishedStatus.
  const RERUN_SCRIPT = 11, IS_AUTO_RERUN = 6, NEW_SESSION = 4, SCRIPT_FINISHED = 6, CUT_SHORT = 2;
  // Timers up to this long put work off. Longer ones are deadlines and heartbeats.
  const DEBOUNCE_MS = 400;
  const timers = new Set();
  let run = "finished";

  // The top-level fields of a protocol buffer, by number.
  function fieldsOf(message) {
    const bytes = ArrayBuffer.isView(message) ? message : new Uint8Array(message);
    const fields = new Map();
    let at = 0;
    const varint = () => {
      let value = 0, unit = 1;
      for (; bytes[at] > 127; unit *= 128) value += (bytes[at++] - 128) * unit;
      return value + bytes[at++] * unit;
    };
    while (at < bytes.length) {
      const tag = varint(), value = varint(), isLength = tag % 8 === 2;
      fields.set(tag >> 3, isLength ? bytes.subarray(at, (at += value)) : value);
    }
    return fields;
  }

  window.WebSocket = class extends WebSocket {
    constructor(...settings) {
      super(...settings);
      this.addEventListener("message", ({ data }) => {
        const fields = fieldsOf(data);
        if (fields.has(NEW_SESSION)) run = "running";
        const over = fields.has(SCRIPT_FINISHED) && fields.get(SCRIPT_FINISHED) !== CUT_SHORT;
        if (over && run === "running") run = "finished";
      });
    }

    send(message) {
      const rerun = fieldsOf(message).get(RERUN_SCRIPT);
      // The server does not answer a timed rerun of a fragment that has gone.
      if (rerun && !fieldsOf(rerun).get(IS_AUTO_RERUN)) run = "asked for";
      super.send(message);
    }
  };

  const { setTimeout: start, clearTimeout: stop } = window;
  window.setTimeout = (action, delay, ...values) => {
    const timer = start(() => { timers.delete(timer); action(...values); }, delay);
    if (!(delay > DEBOUNCE_MS)) timers.add(timer);
    return timer;
  };
  window.clearTimeout = (timer) => { timers.delete(timer); stop(timer); };

  window.pendingWork = () => {
    const app = document.querySelector('[data-testid="stApp"]')?.dataset;
    const undrawn = (chart) =>
      !chart.closest(".st-key-plotly_script") && !chart.querySelector('[aria-busy="false"]');
    const willEnd = ({ playState, effect }) =>
      playState === "running" && effect.getComputedTiming().endTime < Infinity;
    const pending = {
      connection: app?.testConnectionState !== "CONNECTED",
      [`a run that is ${run}`]: run !== "finished",
      script: app?.testScriptState !== "notRunning",
      timers: timers.size,
      elements: document.querySelector('[data-testid="stSkeleton"], [data-stale="true"]'),
      charts: [...document.querySelectorAll(".stBidiComponent")].some(undrawn),
      animations: document.getAnimations().some(willEnd),
    };
    return Object.keys(pending).filter((name) => pending[name]);
  };
})();
