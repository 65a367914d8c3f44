// Sends a visitor's file to the server (see pages/data/transfer.py).
//
// A page that has lost its connection reloads when the server is back. A file that is on its way
// then goes again from the start, and the reload waits while `app` has the class "choosing-file".

import { element } from "../plots/card.js";
import { quietly } from "../plots/look.js";
import { dropSpareFile, keepSpareFile, spareFile } from "./spare_file.js";

// A websocket message may hold 20 MB, but the server attends to nobody else while it reads one.
const CHUNK_BYTES = 256 * 1024;
/** After this long without an answer, the connection may be lost. */
const UPLOAD_DOUBT_MS = 800;
const REVIEW_KEY = "hebb-lab.v1.file-under-review";

/**
 * @param {Blob} blob
 * @returns {Promise<string>} Nothing, if the browser cannot read it.
 */
function base64Of(blob) {
  return new Promise((resolve) => {
    const reader = new FileReader();
    reader.onload = () => resolve(`${reader.result}`.slice(`${reader.result}`.lastIndexOf(",") + 1));
    reader.onerror = () => resolve("");
    reader.readAsDataURL(blob);
  });
}

/**
 * @param {HTMLElement & {screen?: {state: {ticket?: number}}}} app
 * @param {import("../connection/mail.js").Outbox} outbox
 */
export function watchUploads(app, outbox) {
  let latest = 0;
  let isChoosing = false;
  let unanswered = 0;
  /** @type {File | null} The file under way, until it has been put aside. */
  let exposed = null;

  function holdReload() {
    app.classList.toggle("choosing-file", isChoosing || exposed !== null);
  }

  async function putAside() {
    const file = exposed;
    if (file) await keepSpareFile(file);
    if (exposed === file) exposed = null;
    holdReload();
  }

  /**
   * Resolves once the server has answered, to whether it wants more of this file.
   * @param {string} token
   * @param {string} name
   * @param {string} value
   * @returns {Promise<boolean>}
   */
  function offer(token, name, value) {
    outbox.send({ name, value });
    const { ticket } = outbox;
    clearTimeout(unanswered);
    const timer = (unanswered = setTimeout(putAside, UPLOAD_DOUBT_MS));
    return new Promise((resolve) => {
      app.addEventListener("received", function check() {
        if (app.screen.state.ticket < ticket) return;
        app.removeEventListener("received", check);
        clearTimeout(timer);
        resolve(app.querySelector("#transfer")?.getAttribute("data-token") === token);
      });
    });
  }

  /**
   * The size goes first, so not a byte of a file that is too large is read or sent.
   * @param {File} file
   */
  async function upload(file) {
    const token = `${++latest}`;
    exposed = file;
    holdReload();
    outbox.send({ name: "view", value: "data" });
    let wanted = await offer(token, "upload", `${token}:${file.size}:${file.name}`);
    for (let start = 0; wanted && start < file.size; start += CHUNK_BYTES) {
      wanted = await offer(token, "chunk", `${token}:${await base64Of(file.slice(start, start + CHUNK_BYTES))}`);
    }
    if (token !== `${latest}`) return;
    exposed = null;
    holdReload();
    dropSpareFile();
  }

  const chooser = /** @type {HTMLInputElement} */ (element("input", { type: "file" }));
  function stopChoosing() {
    isChoosing = false;
    holdReload();
  }
  chooser.onchange = () => {
    if (chooser.files.length) upload(chooser.files[0]);
    chooser.value = ""; // so that the same file can be chosen again
    stopChoosing();
  };
  chooser.oncancel = stopChoosing;
  // Older browsers do not say that the dialog was cancelled, but the pointer moves on the page again.
  app.addEventListener("pointermove", () => isChoosing && document.hasFocus() && stopChoosing());
  app.addEventListener("click", ({ target }) => {
    if (!(/** @type {Element} */ (target).closest("[data-choose-file]"))) return;
    isChoosing = true;
    holdReload();
    chooser.click();
  });

  for (const type of ["dragover", "dragleave", "drop"]) {
    app.addEventListener(type, (/** @type {DragEvent} */ event) => {
      if (!event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      app.classList.toggle("dropping", type === "dragover");
      if (type === "drop" && event.dataTransfer.files.length) upload(event.dataTransfer.files[0]);
    });
  }

  // A file under review is on the server alone, so after a reload the Data tab says where it went.
  let lost = quietly(() => sessionStorage.getItem(REVIEW_KEY));
  app.addEventListener("received", () => {
    const reviewed = app.querySelector("#data-head h2 span");
    if (reviewed) quietly(() => sessionStorage.setItem(REVIEW_KEY, reviewed.textContent));
    if (!app.querySelector("#data-title")) return;
    quietly(() => sessionStorage.removeItem(REVIEW_KEY));
    if (lost && !latest) outbox.send({ name: "file-lost", value: lost });
    lost = null;
  });

  app.addEventListener("received", async () => {
    const spare = await spareFile();
    if (latest || !spare) return;
    if (spare instanceof File) return upload(spare);
    dropSpareFile();
    outbox.send({ name: "view", value: "data" });
    outbox.send({ name: "file-lost", value: spare });
  }, { once: true });
}
