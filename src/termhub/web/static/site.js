// Every page works without this file; it only makes them quicker to use.
import { editor } from "./editor.js";
import { live } from "./live.js";
import { results } from "./results.js";
import { suggest } from "./suggest.js";
import { tree } from "./tree.js";

function copier(control, text) {
  if (!navigator.clipboard) return; // Browsers offer it only on https and localhost.
  const label = control.textContent;
  control.hidden = false;
  control.setAttribute("aria-live", "polite");
  control.addEventListener("click", async (event) => {
    event.preventDefault();
    await navigator.clipboard.writeText(text);
    control.textContent = "Copied";
    setTimeout(() => (control.textContent = label), 1500);
  });
}

const each = (selector, enhance) => document.querySelectorAll(selector).forEach(enhance);
each("[data-copy]", (button) => copier(button, button.dataset.copy));
each("[data-share]", (link) => copier(link, link.href));
each("[data-suggest]", suggest);
each("[data-results]", results);
each("[data-tree]", tree);
each("[data-live]", live);
each("[data-query]", editor);
