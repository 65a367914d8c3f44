// Sends a visitor's file to the server (see pages/data/transfer.py).

import { element } from "../plots/card.js";

// A websocket message may hold 20 MB, but the server attends to nobody else while it reads one.
const CHUNK_BYTES = 256 * 1024;

function base64Of(blob) {
  return new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(reader.result.slice(reader.result.lastIndexOf(",") + 1));
    reader.onerror = () => reject(reader.error);
    reader.readAsDataURL(blob);
  });
}

function watchUploads(app, outbox) {
  let latest = 0;

  // Resolves once the server has answered, to whether it wants more of this file.
  function offer(token, name, value) {
    outbox.send({ name, value });
    const { ticket } = outbox;
    return new Promise((resolve) => {
      app.addEventListener("received", function check() {
        if (app.screen.state.ticket < ticket) return;
        app.removeEventListener("received", check);
        resolve(app.querySelector("#transfer")?.dataset.token === token);
      });
    });
  }

  // The size goes first, so not a byte of a file that is too large is read or sent.
  async function upload(file) {
    const token = `${++latest}`;
    outbox.send({ name: "view", value: "data" });
    let wanted = await offer(token, "upload", `${token}:${file.size}:${file.name}`);
    for (let start = 0; wanted && start < file.size; start += CHUNK_BYTES) {
      const text = await base64Of(file.slice(start, start + CHUNK_BYTES)).catch(() => "");
      wanted = await offer(token, "chunk", `${token}:${text}`);
    }
  }

  const chooser = element("input", { type: "file" });
  chooser.onchange = () => {
    if (chooser.files.length) upload(chooser.files[0]);
    chooser.value = ""; // so that the same file can be chosen again
  };
  app.addEventListener("click", ({ target }) => target.closest("[data-choose-file]") && chooser.click());

  for (const type of ["dragover", "dragleave", "drop"]) {
    app.addEventListener(type, (event) => {
      if (!event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      app.classList.toggle("dropping", type === "dragover");
      if (type === "drop" && event.dataTransfer.files.length) upload(event.dataTransfer.files[0]);
    });
  }
}
