// ci/reports appends this to a page, after the JSON of the same run. It uses the page as a reader
// would, and leaves its verdict on the body.
"use strict";

/**
 * @typedef {{ steps: { term: string }[], states: { term: string }[] }} Explanation
 * @typedef {{ term: string, expected: string, actual: string, explanation: Explanation }} Found
 * @typedef {{ evaluators: string[], laws: unknown[], counterexamples: Found[] }} RunReport
 */

let checks = 0;

/**
 * @param {string} what
 * @param {unknown} actual
 * @param {unknown} expected
 */
function same(what, actual, expected) {
  const [got, wanted] = [JSON.stringify(actual), JSON.stringify(expected)];
  if (got !== wanted) throw new Error(`${what}: ${got}, and not ${wanted}`);
  checks += 1;
}

/**
 * The text of each visible match.
 * @param {string} selector
 * @param {ParentNode} within
 */
function texts(selector, within = document) {
  const visible = [...within.querySelectorAll(selector)].filter((part) => part.checkVisibility());
  return visible.map((part) => part.textContent);
}

/**
 * Goes to the end of a run with one button, back with the other, and to the end with the slider.
 * @param {Element | null} run
 * @param {{ term: string }[]} entries
 */
function stepThrough(run, entries) {
  same("a run is shown if it has entries", run !== null, entries.length > 0);
  if (!run) return;
  const [back, next] = run.querySelectorAll("button");
  const [slider] = run.querySelectorAll("input");
  const last = entries.length - 1;
  const isAt = (/** @type {number} */ place) => {
    same(`entry ${place}`, texts("li dd:first-of-type", run), [entries[place].term]);
    same("the buttons", [back.disabled, next.disabled], [place === 0, place === last]);
  };
  for (let place = 0; place <= last; place++, next.click()) isAt(place);
  for (let place = last; place >= 0; place--, back.click()) isAt(place);
  slider.valueAsNumber = last;
  slider.dispatchEvent(new Event("input"));
  isAt(last);
}

/** @param {RunReport} report */
function testPage(report) {
  same("evaluators", texts("#grid tbody th code"), report.evaluators);
  same("verdicts", texts("#grid td[class]").length, 10 * report.evaluators.length);
  same("laws", texts("#laws tbody tr").length, report.laws.length);
  const foreign = "[src], [onerror], link, [href]:not([href^='#'])";
  same("what could load or run", document.querySelectorAll(foreign).length, 0);
  const bars = [...document.querySelectorAll("details[open] .bar")];
  same("a bar is drawn", bars.some((bar) => bar.clientWidth > 20), true);
  same("rules are listed", texts("#coverage tr").length > 0, true);

  const links = [...document.querySelectorAll("a")];
  same("the grid links to failures", links.length > 0, report.counterexamples.length > 0);
  for (const { hash } of links) same(hash, texts(hash).length, 1);

  const articles = document.querySelectorAll("article");
  same("counterexamples", articles.length, report.counterexamples.length);
  report.counterexamples.forEach(({ term, expected, actual, explanation }, place) => {
    const article = articles[place];
    same("results", texts(":scope > dl dd", article).slice(0, 3), [term, expected, actual]);
    stepThrough(article.querySelector(".steps"), explanation.steps);
    stepThrough(article.querySelector(".states"), explanation.states);
  });
}

try {
  testPage(JSON.parse(document.getElementById("expected")?.textContent ?? ""));
  document.body.dataset.verdict = `passed ${checks} checks`;
} catch (error) {
  document.body.dataset.verdict = String(error);
}
