// Fetches the parts of the page from the server, which makes all of the HTML.
"use strict";

const byId = (id) => document.getElementById(id);
const fields = (id) => new URLSearchParams(new FormData(byId(id)));
const latest = {}; // by part, the number of its newest request
let version = null;
let page = 0;
let picked = null; // the sentence, preposition and head
let typing = false; // whether the form has changed since it was last sent

function complain(message) {
  byId("problem").textContent = message;
  byId("problem").hidden = !message;
}

// An answer that a newer request overtook is dropped.
async function load(part, query = "", show = null) {
  const number = (latest[part] = (latest[part] ?? 0) + 1);
  const element = byId(part);
  element.setAttribute("aria-busy", "true");
  try {
    const response = await fetch(`/${part}?${query}`);
    const text = await response.text();
    if (number !== latest[part]) return;
    if (!response.ok) complain(text);
    else if (show) show(text);
    else element.innerHTML = text;
  } catch {
    byId("offline").hidden = false;
  } finally {
    if (number === latest[part]) element.removeAttribute("aria-busy");
  }
}

function markPicked() {
  for (const row of byId("list").querySelectorAll("tr")) {
    const same = ["sentence", "preposition"].every((key) => row.dataset[key] === picked?.[key]);
    row.classList.toggle("picked", same);
  }
}

async function loadList() {
  await load("list", `${fields("filter")}&page=${page}`);
  markPicked();
}

// The button stays off until the preview on show is that of the statement in the form.
function loadPanel(query, show) {
  typing = false;
  byId("accept")?.setAttribute("disabled", "");
  complain("");
  return load("panel", query, show);
}

// Leaves the fields and the explanation in place, since the author may be at work in them.
function showEffects(html) {
  const fresh = new DOMParser().parseFromString(html, "text/html");
  for (const id of ["verdict", "turtle", "accept", "preview"]) {
    byId(id).replaceWith(fresh.getElementById(id));
  }
  for (const name of typing ? ["version"] : ["version", "probability"]) {
    byId("statement").elements[name].value = fresh.forms.statement.elements[name].value;
  }
}

function showPanel(html) {
  const open = byId("why")?.open;
  byId("panel").innerHTML = html;
  byId("why").open = open;
}

function pick(choice) {
  picked = choice;
  byId("statement")?.querySelector(".fields").setAttribute("inert", ""); // they are outdated
  byId("done").hidden = true;
  markPicked();
  if (choice) return loadPanel(new URLSearchParams(choice), showPanel);
  latest.panel += 1;
  byId("panel").replaceChildren();
  byId("panel").removeAttribute("aria-busy");
  complain("");
}

async function accept() {
  byId("accept").disabled = true;
  const headers = { "X-Token": byId("studio").dataset.token };
  const response = await fetch("/accept", { method: "POST", headers, body: fields("statement") });
  const message = await response.text();
  if (response.ok) pick(null);
  await catchUp();
  if (response.ok) {
    byId("done").textContent = message;
    byId("done").hidden = false;
  } else {
    complain(message);
    byId("accept")?.removeAttribute("disabled");
  }
}

async function catchUp() {
  try {
    const now = (await (await fetch("/version")).json()).version;
    byId("offline").hidden = true;
    if (now === version) return;
    version = now;
    await Promise.all([load("status"), loadList(), picked && pick(picked)]);
  } catch {
    byId("offline").hidden = false;
  }
}

document.addEventListener("click", ({ target }) => {
  if (target.dataset.head) {
    pick({ ...target.closest("tr").dataset, head: target.dataset.head });
  } else if (target.dataset.page) {
    page = target.dataset.page;
    loadList().then(() => byId("filter").scrollIntoView());
  } else if (target.id === "accept") {
    accept();
  } else if (target.id === "cancel") {
    pick(null);
  }
});

// A toggle does not bubble, so it is caught on its way down.
byId("panel").addEventListener(
  "toggle",
  ({ target }) => target.open && picked && load("reasons", new URLSearchParams(picked)),
  true,
);

byId("filter").addEventListener("input", () => {
  page = 0;
  loadList();
});

byId("panel").addEventListener("input", () => (typing = true));

byId("panel").addEventListener("change", ({ target }) => {
  const query = fields("statement");
  if (["site", "thing"].includes(target.name)) query.delete("probability");
  loadPanel(query, showEffects);
});

document.addEventListener("submit", (event) => event.preventDefault());

(async function watch() {
  await catchUp();
  setTimeout(watch, 500);
})();
