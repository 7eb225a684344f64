// A popover that closes reruns the page that it is on, which would undo a move to another page made
// by the same click. So the click is repeated once that request has left.
window.partwiseNavigation ??= addEventListener("click", (event) => {
  const link = event.target.closest?.('[data-testid="stTopNavLink"]');
  if (!link || !event.isTrusted || event.ctrlKey || event.metaKey || event.shiftKey) return;
  if (!document.querySelector('[data-testid="stPopoverBody"]')) return;
  setTimeout(() => link.click(), 100);
}, { capture: true }) ?? true;
