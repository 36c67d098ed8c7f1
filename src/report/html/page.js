// Shows each run one entry at a time. Without this script, the page lists them all.
"use strict";

/**
 * @param {string} label
 * @param {() => void} action
 */
function button(label, action) {
  const element = document.createElement("button");
  element.textContent = label;
  element.addEventListener("click", action);
  return element;
}

/** @param {Element} list */
function addControls(list) {
  const entries = [...list.querySelectorAll("li")];
  const last = entries.length - 1;
  const back = button("Back", () => show(slider.valueAsNumber - 1));
  const next = button("Next", () => show(slider.valueAsNumber + 1));
  const position = document.createElement("output");
  const slider = document.createElement("input");
  Object.assign(slider, { type: "range", min: 0, max: last, ariaLabel: "Step" });
  slider.addEventListener("input", () => show(slider.valueAsNumber));

  /** @param {number} shown */
  function show(shown) {
    entries.forEach((entry, place) => (entry.hidden = place !== shown));
    slider.valueAsNumber = shown;
    position.value = `${shown} of ${last}`;
    back.disabled = shown === 0;
    next.disabled = shown === last;
  }

  const controls = document.createElement("div");
  controls.className = "controls";
  controls.append(back, next, slider, position);
  list.before(controls);
  show(0);
}

document.querySelectorAll(".run ol").forEach(addControls);
