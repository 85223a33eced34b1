// Search, notes beside their cells, and copy buttons. Every page can be read without them.
"use strict";

// "peclet" finds "Péclet", and "mass_flux" finds "mass flux".
const folded = (text) =>
  text.normalize("NFKD").replace(/\p{M}/gu, "").replaceAll("_", " ").toLowerCase();

function setUpSearch(form) {
  const items = [...document.querySelectorAll("[data-item]")].map((element) => {
    const heading = element.closest("[data-group]")?.querySelector("h2").textContent ?? "";
    const parts = [...element.children].map((child) => child.textContent);
    return { element, text: folded([heading, ...parts].join(" ")) };
  });
  const choices = [...form.querySelectorAll("select")];
  const output = form.querySelector("output");

  function filter() {
    const words = folded(form.elements.q.value).split(/\s+/);
    for (const { element, text } of items) {
      element.hidden =
        !words.every((word) => text.includes(word)) ||
        choices.some(({ name, value }) => value && element.dataset[name] !== value);
    }
    for (const group of document.querySelectorAll("[data-group]")) {
      group.hidden = !group.querySelector("[data-item]:not([hidden])");
    }
    const count = items.filter(({ element }) => !element.hidden).length;
    output.textContent = `${count} of ${items.length} ${output.dataset.noun}`;
  }

  // The address holds the search, so that it can be linked to and survives going back.
  function remember() {
    const query = new URLSearchParams([...new FormData(form)].filter(([, value]) => value));
    history.replaceState(null, "", `?${query}`);
  }

  const query = new URLSearchParams(location.search);
  for (const field of [form.elements.q, ...choices]) field.value = query.get(field.name) ?? "";
  form.addEventListener("input", filter);
  form.addEventListener("change", remember);
  form.addEventListener("submit", (event) => event.preventDefault());
  form.hidden = false;
  filter();
  // Showing the form has moved whatever the address points at.
  document.getElementById(location.hash.slice(1))?.scrollIntoView();
}

function setUpNotes(dialog) {
  document.addEventListener("click", (event) => {
    const mark = event.target.closest("a.mark");
    if (mark) {
      event.preventDefault();
      const note = document.getElementById(mark.hash.slice(1)).cloneNode(true);
      dialog.firstElementChild.replaceChildren(...note.children);
      dialog.showModal();
    } else if (event.target === dialog || event.target.closest("dialog a")) {
      dialog.close();
    }
  });
}

function setUpCopying(button) {
  const code = button.previousElementSibling;
  button.hidden = false;
  button.addEventListener("blur", () => (button.textContent = "Copy"));
  button.addEventListener("click", async () => {
    try {
      await navigator.clipboard.writeText(code.textContent);
      button.textContent = "Copied";
    } catch {
      // Browsers withhold the clipboard from plain http.
      getSelection().selectAllChildren(code);
      button.textContent = "Selected";
    }
  });
}

document.querySelectorAll("form.search").forEach(setUpSearch);
document.querySelectorAll("dialog").forEach(setUpNotes);
document.querySelectorAll(".snippet button").forEach(setUpCopying);
