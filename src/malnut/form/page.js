// The form's own behaviour in the browser.

// A remedy's link unfolds its control, preferring one for the same file, and puts the cursor in it.
document.addEventListener("click", event => {
  const link = event.target.closest("a[data-control]");
  if (!link) return;
  event.preventDefault();
  const near = link.closest("[data-file]")?.querySelector(link.dataset.control);
  const control = near ?? document.querySelector(link.dataset.control);
  if (control?.closest("details")) control.closest("details").open = true;
  control?.querySelector("input, select").focus();
});

document.addEventListener("click", event => {
  const button = event.target.closest("button[data-remove]");
  if (button) Shiny.setInputValue("remove", button.dataset.remove, {priority: "event"});
});

// Each choice from a file's lists is sent at once. The lists are then drawn again.
let lastChoice = null;
document.addEventListener("change", event => {
  const list = event.target.closest("select[data-choice]");
  if (!list) return;
  const file = list.closest("[data-file]").dataset.file;
  const value = list.multiple ? Array.from(list.selectedOptions, option => option.value) : list.value;
  lastChoice = `[data-file="${file}"] select[aria-label="${CSS.escape(list.ariaLabel)}"]`;
  const choice = {file, what: list.dataset.choice, name: list.name, value};
  Shiny.setInputValue("choice", choice, {priority: "event"});
});

function whenRedrawn(id, action) {
  new MutationObserver(action).observe(document.getElementById(id), {childList: true});
}

document.addEventListener("DOMContentLoaded", () => {
  whenRedrawn("readings", () => {
    const list = lastChoice && document.querySelector(lastChoice);
    if (!list) return;
    lastChoice = null;
    if (list.closest("details")) list.closest("details").open = true;
    if (document.activeElement === document.body) list.focus({preventScroll: true});
  });
  // The page scrolls once for each run, and not again when the rest of the result arrives.
  let isAwaited = false;
  document.getElementById("run").addEventListener("click", () => isAwaited = true);
  whenRedrawn("result", () => {
    const result = document.querySelector("#result > *");
    if (!result || !isAwaited) return;
    isAwaited = false;
    result.scrollIntoView({behavior: "instant"});
  });
});
