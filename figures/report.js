// The pages are whole without this script. It adds the search, enlarges figures, and saves a click
// on old links.

function target() {
  try {
    return document.getElementById(decodeURIComponent(location.hash.slice(1)));
  } catch {
    return null; // a stray % is no item's id
  }
}

function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

// A text as nodes, with the v of ω_v lowered.
function subscripted(text) {
  const pieces = text.split(/(?<=(?<![\p{L}\d.-])\p{L})_([A-Za-z]{1,3})(?![\w-])/u);
  return pieces.map((piece, k) => (k % 2 ? element("sub", {}, piece) : piece));
}

function inWords(claim) {
  return element(
    "span",
    {},
    element("a", { href: claim.address }, ...subscripted(claim.statement)),
    element("small", {}, ...subscripted(`The paper: ${claim.printed}. Computed: ${claim.computed}.`)),
    element("small", {}, `${claim.where}; ${claim.id}`),
  );
}

// The first page holds a stand-in for each item of a paper's page.
function followOnward() {
  if (target()?.classList.contains("onward")) location.replace(target().href);
}

// On a paper's page, the filter hides the rows of the other claims.
function filterTables(section) {
  const rows = new Map([...section.querySelectorAll("tbody tr")].map((row) => [row.id, row]));
  const claims = CLAIMS.filter((claim) => rows.has(claim.id));
  const clear = setUpSearch(section.querySelector("form"), claims, (found) => {
    const ids = new Set(found.map((claim) => claim.id));
    section.querySelector(".in-words")?.remove();
    for (const [id, row] of rows) row.hidden = !ids.has(id);
    for (const table of section.querySelectorAll(".single, .series")) {
      table.hidden = !table.querySelector("tbody tr:not([hidden])");
    }
  });

  // A link to a claim must show it whatever the filter was, and in a series, say what it claims.
  function reveal() {
    const row = target();
    section.querySelector(".in-words")?.remove();
    if (!rows.has(row?.id)) return;
    if (row.hidden) {
      clear();
      row.scrollIntoView();
    }
    const claim = claims.find(({ id }) => id === row.id);
    if (!claim || !row.closest(".series")) return;
    const cell = element("td", { colSpan: row.cells.length }, inWords(claim));
    row.after(element("tr", { className: "in-words" }, cell));
  }

  addEventListener("hashchange", reveal);
  reveal();
}

// On the first page, it lists the claims that it finds.
function listMatches(place) {
  const badge = (claim) => element("span", { className: `badge ${claim.miss ?? claim.verdict}` }, claim.verdictText);
  const entry = (claim) => element("li", {}, badge(claim), " ", inWords(claim));
  setUpSearch(place.querySelector("form"), CLAIMS, (found, isFiltered) => {
    place.querySelector("ul").replaceChildren(...(isFiltered ? found.map(entry) : []));
  });
}

function enlarge(event) {
  const picture = event.target.closest(".enlarge")?.querySelector("img");
  if (!picture || event.ctrlKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  const dialog = element(
    "dialog",
    { ariaLabel: picture.alt },
    element("button", { onclick: () => dialog.close() }, "Close"),
    element("img", { src: picture.src, alt: picture.alt }),
  );
  dialog.addEventListener("close", () => dialog.remove());
  document.body.append(dialog);
  dialog.showModal();
}

followOnward();
addEventListener("hashchange", followOnward);
document.addEventListener("click", enlarge);
document.querySelectorAll(".claims").forEach(filterTables);
document.querySelectorAll(".all-claims").forEach(listMatches);
