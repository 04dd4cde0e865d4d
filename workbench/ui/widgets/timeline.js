function render({ model, el }) {
  const slider = document.createElement("input");
  slider.type = "range";
  slider.min = 0;
  slider.title = "Timeline: drag to go back and forth through the search";
  slider.setAttribute("aria-label", "Timeline");
  let isHeld = false;
  const follow = () => {
    if (!isHeld) [slider.max, slider.value] = model.get("position").toReversed();
  };
  slider.onpointerdown = () => (isHeld = true);
  slider.onpointerup = slider.onpointercancel = slider.onblur = () => (isHeld = false);
  slider.oninput = () => model.send({ step: slider.valueAsNumber });
  model.on("change:position", follow);
  follow();
  el.classList.add("wb-timeline");
  el.append(slider);
}
