// The pages are whole without this script; it adds the filters, and saves a click on old links.

function target() {
  return document.getElementById(decodeURIComponent(location.hash.slice(1)));
}

// The first page holds a stand-in for each item of a paper's page.
function followOnward() {
  if (target()?.classList.contains("onward")) location.replace(target().href);
}

function setUpFilters(claims) {
  const form = claims.querySelector("form");
  const { verdict, miss, words, headline } = form.elements;
  const rows = [...claims.querySelectorAll("tbody tr")];

  function isWanted(row) {
    const text = row.textContent.normalize("NFKC").toLowerCase();
    const typed = words.value.normalize("NFKC").toLowerCase().split(/\s+/);
    return (
      ["", row.dataset.verdict].includes(verdict.value) &&
      ["", row.dataset.miss].includes(miss.value) &&
      (!headline?.checked || "headline" in row.dataset) &&
      typed.every((word) => text.includes(word))
    );
  }

  function filter() {
    for (const row of rows) row.hidden = !isWanted(row);
    const shown = rows.filter((row) => !row.hidden).length;
    form.querySelector("output").value = `${shown} of ${rows.length} claims`;
  }

  // A link to a claim must show it, whatever the filters were.
  function reveal(row) {
    if (!row?.hidden) return;
    form.reset();
    filter();
    row.scrollIntoView();
  }

  for (const event of ["input", "change"]) form.addEventListener(event, filter);
  form.addEventListener("submit", (event) => event.preventDefault());
  addEventListener("pageshow", filter); // the browser may have restored the form
  addEventListener("hashchange", () => reveal(target()));
  document.addEventListener("click", (event) => {
    const link = event.target.closest("a[href^='#']");
    if (link) reveal(document.getElementById(decodeURIComponent(link.hash.slice(1))));
  });
  form.hidden = false;
  filter();
}

followOnward();
addEventListener("hashchange", followOnward);
document.querySelectorAll(".claims").forEach(setUpFilters);
