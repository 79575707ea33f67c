// The page works without this script. It adds dropping a file anywhere, and progress without reloading.
"use strict";

const BETWEEN_POLLS = 100; // milliseconds
const BETWEEN_LATER_POLLS = 500;
const QUICK_POLLS = 50;
const byId = (id) => document.getElementById(id);

function checkSize(input) {
  const bytes = [...input.files].reduce((sum, file) => sum + file.size, 0);
  const isTooLarge = bytes > Number(document.body.dataset.mostBytes);
  input.setCustomValidity(isTooLarge ? document.body.dataset.tooLarge : "");
  return input.reportValidity();
}

document.addEventListener("change", ({ target }) => {
  if (target.type === "file" && checkSize(target) && target.id === "files") target.form.requestSubmit();
});

// What was typed and not yet sent goes along to the other language.
let isEdited = false;
document.addEventListener("input", ({ target }) => {
  isEdited ||= Boolean(target.closest("#settings"));
});
document.querySelector("header nav").addEventListener("click", (event) => {
  if (!isEdited || !event.target.href) return;
  event.preventDefault();
  byId("settings").setAttribute("action", event.target.href);
  byId("settings").requestSubmit(byId("read"));
});

if (byId("upload")) {
  document.addEventListener("dragover", (event) => {
    event.preventDefault();
    document.body.classList.add("dragging");
  });
  document.addEventListener("dragleave", () => document.body.classList.remove("dragging"));
  document.addEventListener("drop", (event) => {
    document.body.classList.remove("dragging");
    if (!event.dataTransfer.files.length) return;
    event.preventDefault();
    byId("files").files = event.dataTransfer.files;
    byId("files").dispatchEvent(new Event("change", { bubbles: true }));
  });
} else {
  // The browser would open a file that misses its field, and leave the page.
  for (const name of ["dragover", "drop"]) {
    document.addEventListener(name, (event) => {
      if (event.target.type !== "file" && event.dataTransfer.types.includes("Files")) event.preventDefault();
    });
  }
}

// Replace only the parts that a job fills, so that what the user is typing elsewhere stays.
async function showNewStage() {
  const html = await (await fetch(location.href)).text();
  const fresh = new DOMParser().parseFromString(html, "text/html");
  const parts = byId("reading").hasAttribute("data-pending") ? ["settings", "results"] : ["results"];
  const focused = document.activeElement;
  const place = focused.closest("section");
  for (const id of parts) byId(id).replaceWith(fresh.getElementById(id));
  if (place && !focused.isConnected) (byId(focused.id) || byId(place.id)).focus({ preventScroll: true });
}

async function follow() {
  for (let polls = 0; byId("progress"); polls++) {
    await new Promise((resolve) => setTimeout(resolve, polls < QUICK_POLLS ? BETWEEN_POLLS : BETWEEN_LATER_POLLS));
    const box = byId("progress");
    const { stage, status, done, total } = await (await fetch(box.dataset.url)).json();
    if (stage !== box.dataset.stage) {
      await showNewStage();
      continue;
    }
    if (byId("status").textContent !== status) byId("status").textContent = status;
    const bar = box.querySelector("progress");
    if (total) bar.value = done / total;
    else bar.removeAttribute("value");
  }
}

follow().catch(() => {
  byId("status").textContent = document.body.dataset.serverGone;
  byId("progress").querySelector("progress").hidden = true;
});
