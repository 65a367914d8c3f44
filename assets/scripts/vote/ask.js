// The "Ask the room" buttons. The rest (lectern.js) is fetched only when a room is wanted.

import { element } from "../plots/card.js";
import { quietly } from "../plots/look.js";

export class AskTheRoom {
  /** @type {Promise<import("./lectern.js").Lectern> | null} */
  lectern = null;

  /** @param {import("../page/screen.js").Screen} screen */
  constructor(screen) {
    this.screen = screen;
    // In another site's page, the address does not say where our server is.
    if (!/\/app\/?$/.test(location.pathname)) return;
    this.base = location.origin + location.pathname.replace(/app\/?$/, "vote/");
    this.key = `hebb-lab.v1.room.${this.base}`;
    const typed = this.button("Type a question for the class's phones", (lectern) => lectern.compose());
    screen.part(".tools").prepend(Object.assign(typed, { id: "ask-typed" }));
    const beside = this.button("Let a class vote on this with their phones", (lectern) => lectern.askLesson());
    screen.app.addEventListener("received", () => {
      const slot = screen.part("#ask-room");
      if (slot && beside.parentNode !== slot) slot.prepend(beside);
    });
    const resume = () => quietly(() => localStorage.getItem(this.key)) && this.load();
    addEventListener("storage", resume);
    resume();
  }

  /** @param {string} title @param {(lectern: import("./lectern.js").Lectern) => unknown} act */
  button(title, act) {
    const button = element("button", { className: "quiet small", title }, "Ask the room");
    button.onclick = () => this.load().then(
      (lectern) => ((button.textContent = "Ask the room"), act(lectern)),
      () => (button.textContent = "No answer from the server. Try again"),
    );
    return button;
  }

  load() {
    const { base, key, screen } = this;
    // A browser remembers that an import has failed, so each attempt has a URL of its own.
    this.lectern ??= Promise.all([
      import(`${base}lectern.js?${Date.now()}`),
      fetch(`${base}lectern.html`).then((response) => (response.ok ? response.text() : Promise.reject(response))),
    ]).then(([{ Lectern }, html]) => new Lectern(screen, html, base, key));
    this.lectern.catch(() => {
      this.lectern = null;
    });
    return this.lectern;
  }
}
