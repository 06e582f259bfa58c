// Fetches the parts of the page from the server, which makes all of the HTML.
"use strict";

const POLL = 500; // milliseconds between two looks at the ontology's version
const PAUSE = 250; // milliseconds without a keystroke, after which a preview is asked for

const byId = (id) => document.getElementById(id);
const fields = (id) => new URLSearchParams(new FormData(byId(id)));
const token = byId("studio").dataset.token;
const latest = { status: 0, list: 0, panel: 0, reasons: 0 }; // each part's newest request
let version = null; // of the ontology on show
let page = 0;
let picked = null; // the sentence, preposition and head
let pause = null;

function say(id, message) {
  byId(id).textContent = message;
  byId(id).hidden = !message;
}

// Gives null if the server does not answer. The page is then fetched anew once it does.
async function ask(path, options) {
  try {
    const response = await fetch(path, options);
    return { ok: response.ok, text: await response.text() };
  } catch {
    byId("offline").hidden = false;
    version = null;
    return null;
  }
}

// An answer that a newer request overtook is dropped. It fills the element that asked for it, which
// may have left the page by then.
async function load(part, query = "", show = (html, element) => (element.innerHTML = html)) {
  const number = ++latest[part];
  const element = byId(part);
  element.setAttribute("aria-busy", "true");
  const answer = await ask(`/${part}?${query}`);
  if (number !== latest[part]) return;
  element.removeAttribute("aria-busy");
  if (answer?.ok) return show(answer.text, element);
  if (answer) say("problem", answer.text);
  if (part === "panel" && byId("statement")?.inert) byId("panel").replaceChildren();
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

// Drops every preview that is on its way. Nothing can be accepted until a new one is on show.
function outdatePreview() {
  clearTimeout(pause);
  latest.panel += 1;
  byId("accept")?.setAttribute("disabled", "");
  say("problem", "");
}

// Leaves the fields and the explanation in place, since the author may be at work in them.
// The server fills in those that the query lacks.
function loadPreview(query) {
  load("panel", query, (html) => {
    const fresh = new DOMParser().parseFromString(html, "text/html");
    for (const id of ["verdict", "turtle", "accept", "preview"]) {
      byId(id).replaceWith(fresh.getElementById(id));
    }
    for (const name of ["version", "probability"].filter((each) => !query.has(each))) {
      byId("statement").elements[name].value = fresh.forms.statement.elements[name].value;
    }
  });
}

function loadPanel(query) {
  byId("statement")?.setAttribute("inert", ""); // it is about to be replaced
  return load("panel", query, (html) => {
    const open = byId("why")?.open;
    byId("panel").innerHTML = html;
    byId("why").open = open;
  });
}

function pick(choice) {
  picked = choice;
  outdatePreview();
  markPicked();
  if (choice) return loadPanel(new URLSearchParams(choice));
  byId("panel").replaceChildren();
  byId("panel").removeAttribute("aria-busy");
}

// The author may pick another word while the answer is on its way, and then that pick stays.
async function accept() {
  const accepted = picked;
  const body = fields("statement");
  outdatePreview();
  byId("statement").inert = true;
  const answer = await ask("/accept", { method: "POST", headers: { "X-Token": token }, body });
  if (!answer) return;
  if (picked === accepted && answer.ok) pick(null);
  else if (picked === accepted) loadPanel(body);
  say(answer.ok ? "done" : "refused", answer.text);
  await catchUp();
}

async function catchUp() {
  const answer = await ask("/version");
  if (!answer?.ok) return;
  const now = JSON.parse(answer.text);
  if (now.token !== token) return location.reload(); // the studio was started again
  byId("offline").hidden = true;
  if (version !== null && now.version <= version) return;
  version = now.version;
  await Promise.all([load("status"), loadList(), picked && pick(picked)]);
}

document.addEventListener("click", ({ target }) => {
  if (target.dataset.head) {
    for (const id of ["done", "refused"]) say(id, "");
    pick({ ...target.closest("tr").dataset, head: target.dataset.head });
  } else if (target.dataset.page) {
    page = target.dataset.page;
    loadList().then(() => byId("filter").scrollIntoView());
  } else if (target.id === "accept") {
    accept();
  } else if (target.id === "cancel") {
    say("refused", "");
    pick(null);
  }
});

// A toggle does not bubble, so it is caught on its way down.
byId("panel").addEventListener(
  "toggle",
  ({ target }) => target.open && byId("reasons") && load("reasons", new URLSearchParams(picked)),
  true,
);

byId("filter").addEventListener("input", () => {
  page = 0;
  loadList();
});

byId("panel").addEventListener("input", ({ target }) => {
  const query = fields("statement");
  query.delete("version");
  if (["site", "thing"].includes(target.name)) query.delete("probability");
  outdatePreview();
  if (target.name !== "probability") loadPreview(query);
  else if (target.value.trim()) pause = setTimeout(loadPreview, PAUSE, query);
});

document.addEventListener("submit", (event) => event.preventDefault());

(async function watch() {
  await catchUp();
  setTimeout(watch, POLL);
})();
