function render({ model, el }) {
  const button = document.createElement("button");
  const input = document.createElement("input");
  button.className = "jupyter-button wb-button";
  button.textContent = model.get("label");
  button.title = `${model.get("hint")} Up to ${model.get("limit") / 1e6} MB.`;
  button.onclick = () => input.click();
  input.type = "file";
  input.accept = model.get("accept");
  input.hidden = true;
  input.onchange = async () => {
    const [file] = input.files;
    if (!file) return;
    const message = { name: file.name, size: file.size };
    const content = file.size > model.get("limit") ? null : await file.arrayBuffer().catch(() => null);
    model.send(message, undefined, content?.byteLength ? [content] : []);
    input.value = ""; // so that the same file can be chosen again
  };
  el.classList.add("wb-picker");
  el.append(button, input);
}
