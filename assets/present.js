// The Present page's keys. Page Up and Page Down are what a presenter's clicker sends.
(() => {
  if (window.partwisePresents) return;
  window.partwisePresents = true;

  const BUTTONS = {
    ArrowRight: "next_slide", PageDown: "next_slide",
    ArrowLeft: "previous_slide", PageUp: "previous_slide",
    f: "full_screen",
  };

  function needsKey({ target, key }) {
    if (target.closest('[data-testid="stPopoverBody"], [aria-expanded="true"], textarea')) return true;
    if (target.closest('[data-testid="stSlider"]')) return key.startsWith("Arrow");
    return key === "f" && target.matches("input");
  }

  document.addEventListener("keydown", (event) => {
    const button = document.querySelector(`.st-key-${BUTTONS[event.key]} button`);
    if (!button || event.altKey || event.ctrlKey || event.metaKey || needsKey(event)) return;
    event.preventDefault();
    event.stopPropagation();
    button.click();
  }, true);

  // A slider that was dragged would keep the arrow keys for itself.
  document.addEventListener("pointerup", () => setTimeout(() => {
    const focused = document.activeElement;
    if (focused?.closest('.st-key-controls [data-testid="stSlider"]')) focused.blur();
  }, 50));

  // Browsers grant the full screen only to the click itself, not to the server's answer.
  document.addEventListener("click", ({ target }) => {
    if (!target.closest(".st-key-full_screen button")) return;
    if (document.fullscreenElement) document.exitFullscreen();
    else document.documentElement.requestFullscreen();
  }, true);
})();
