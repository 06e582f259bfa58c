const filters = document.getElementById("filters");
const rows = document.querySelectorAll("#cases > tr");
function filter() {
  const { kind, preposition, words } = filters.elements;
  const sought = words.value.trim().toLowerCase();
  let shown = 0;
  for (const row of rows) {
    row.hidden = !(
      (!kind.value || row.dataset.kind === kind.value) &&
      (!preposition.value || row.dataset.preposition === preposition.value) &&
      row.textContent.toLowerCase().includes(sought)
    );
    shown += !row.hidden;
  }
  filters.elements.shown.value = `${shown} of ${rows.length}`;
}
filters.addEventListener("input", filter);
filters.addEventListener("submit", (event) => event.preventDefault());
filters.hidden = false;
filter();
