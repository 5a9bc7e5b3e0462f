"use strict";
// Without this script every step is shown, one under another, and the index has no filter.

function stepThrough(proof) {
  const steps = [...proof.querySelectorAll(".step")];
  const signs = [...proof.querySelectorAll(".overview .sign")];
  const controls = proof.querySelector(".controls");
  const previous = controls.querySelector(".previous");
  const next = controls.querySelector(".next");
  let current = 0;

  function show(index) {
    current = Math.min(Math.max(index, 0), steps.length - 1);
    steps.forEach((step, k) => (step.hidden = k !== current));
    signs.forEach((sign, k) => sign.classList.toggle("current", k === current));
    controls.querySelector(".position").textContent = `${current + 1} of ${steps.length}`;
    previous.disabled = current === 0;
    next.disabled = current === steps.length - 1;
  }

  function move(by) {
    show(current + by);
    history.replaceState(null, "", `#${steps[current].id}`);
  }

  function follow(hash) {
    const index = steps.findIndex((step) => `#${step.id}` === hash);
    if (index < 0) return;
    show(index);
    controls.scrollIntoView();
  }

  previous.addEventListener("click", () => move(-1));
  next.addEventListener("click", () => move(1));
  addEventListener("hashchange", () => follow(location.hash));
  controls.hidden = false;
  show(steps.findIndex((step) => step.matches(".false, .refused")));
  follow(location.hash);
  return { controls, move };
}

const steppers = [...document.querySelectorAll(".proof")]
  .filter((proof) => proof.querySelector(".step"))
  .map(stepThrough);

addEventListener("keydown", (event) => {
  const by = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
  if (!by || !steppers.length || event.altKey || event.ctrlKey || event.metaKey) return;
  const distance = (stepper) => Math.abs(stepper.controls.getBoundingClientRect().top);
  steppers.reduce((a, b) => (distance(b) < distance(a) ? b : a)).move(by);
});

const filter = document.querySelector(".filter");
if (filter) {
  filter.hidden = false;
  filter.addEventListener("input", () => {
    const words = filter.value.toLowerCase().split(/\s+/);
    for (const row of document.querySelectorAll(".entry")) {
      const cells = [...row.querySelectorAll("td:not(.thumbnail)")];
      const text = cells.map((cell) => cell.textContent.toLowerCase()).join(" ");
      row.hidden = !words.every((word) => text.includes(word));
    }
    for (const group of document.querySelectorAll(".group")) {
      group.hidden = !group.querySelector(".entry:not([hidden])");
    }
  });
}
