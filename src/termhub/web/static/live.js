// Show a form's result while it is being filled in, by fetching the page it would lead to.
let pending;

export function live(form) {
  let timer;

  async function update() {
    clearTimeout(timer);
    pending?.abort();
    pending = new AbortController();
    const fields = [...new FormData(form)].filter(([, value]) => value);
    const address = `${form.action}?${new URLSearchParams(fields)}`;
    let page;
    try {
      const response = await fetch(address, { headers: { Accept: "text/html" }, signal: pending.signal });
      page = new DOMParser().parseFromString(await response.text(), "text/html");
    } catch (error) {
      if (error.name === "AbortError") return;
    }
    const target = document.getElementById("live");
    const result = page?.getElementById("live");
    if (result) target.replaceChildren(...result.childNodes);
    else target.textContent = page?.querySelector("main p")?.textContent ?? "The server did not answer.";
    const typed = document.querySelector("#translate [name=input]");
    if (typed && typed.form !== form && result) typed.value = result.dataset.typed;
    document.getElementById("live-status").textContent =
      (target.querySelector("[data-status]") ?? target).textContent;
    document.dispatchEvent(new Event("refreshed"));
    history.replaceState(null, "", address);
  }

  form.addEventListener("input", () => {
    clearTimeout(timer);
    timer = setTimeout(update, 250);
  });
  form.addEventListener("submit", (event) => {
    event.preventDefault();
    update();
  });
}
