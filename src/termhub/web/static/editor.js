// Line numbers for the query editor, with the line of an error marked. Tab still leaves the field.
import { element } from "./api.js";

const LONGEST_ADDRESS = 6000;

export function editor(form) {
  const text = form.elements.query;
  const gutter = form.querySelector("pre");

  function number(errorLine) {
    const numbers = text.value.split("\n").flatMap((_, index) => {
      const line = String(index + 1);
      return [line === errorLine ? element("mark", {}, line) : line, "\n"];
    });
    gutter.replaceChildren(...numbers);
  }

  number(text.dataset.errorLine);
  text.addEventListener("input", () => number());
  text.addEventListener("scroll", () => (gutter.style.translate = `0 ${-text.scrollTop}px`));
  text.addEventListener("keydown", (event) => {
    if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) form.requestSubmit();
  });
  form.addEventListener("submit", () => {
    form.method = encodeURIComponent(text.value).length > LONGEST_ADDRESS ? "post" : "get";
  });
}
