// The grid of cards.

import { Card } from "./card.js";
import { plotScale } from "./look.js";

class Board {
  constructor(app) {
    this.grid = app.querySelector(".board");
    this.template = app.querySelector("#card");
    this.cards = new Map();
    this.shown = [];
    this.stills = new Set();
    this.embedding = Promise.resolve();
    this.watcher = new IntersectionObserver((entries) => {
      for (const { target, isIntersecting } of entries) {
        const card = this.cards.get(target.dataset.card);
        if (card) card.inView = isIntersecting;
      }
    });
    // The size of the plots' type depends on the width of the window.
    new ResizeObserver(() => {
      for (const card of this.shown) if (card.named && card.scale !== plotScale(card.figure)) card.dress();
    }).observe(this.grid);
  }

  add(cards) {
    for (const described of cards) {
      this.discard(described.name);
      const card = new Card(this.template, described);
      this.cards.set(card.name, card);
      this.watcher.observe(card.slot);
    }
  }

  discard(name) {
    const card = this.cards.get(name);
    if (!card) return;
    this.watcher.unobserve(card.slot);
    this.embedding.then(() => card.remove());
    card.slot.remove();
    this.cards.delete(name);
    this.stills.delete(name);
  }

  arrange({ board, spotlight, columns }) {
    for (const name of this.stills) if (!board.includes(name)) this.discard(name);
    const shown = board.map((name) => this.cards.get(name));
    if (shown.length !== this.shown.length || shown.some((card, i) => card !== this.shown[i])) {
      for (const card of this.shown) if (card.dialog.open) card.dialog.close();
      for (const card of this.shown) card.hideTooltips(); // Bokeh keeps them outside the card
      this.grid.replaceChildren(...shown.map((card) => card.slot));
      for (const card of shown) if (!this.shown.includes(card)) card.dress();
    }
    this.shown = shown;
    this.grid.dataset.count = shown.length;
    this.grid.dataset.columns = columns ?? [1, 1, 2, 2, 2, 3, 3][shown.length] ?? 4;
    for (const card of shown) card.slot.classList.toggle("spotlight", card.name === spotlight);
    this.embedDrawn();
  }

  // A plot is made once it has its numbers, so that it is laid out and painted only once.
  embedDrawn() {
    for (const card of this.shown.filter(({ drawing }) => drawing)) {
      card.embedded ??= this.embedding = this.embedding.then(() => card.embed()).catch((error) => card.fail(error));
    }
  }

  draw(scene, frame) {
    for (const [name, drawing] of Object.entries(scene.cards)) this.cards.get(name)?.draw(drawing, frame);
    this.embedDrawn();
  }

  drawStills(scene) {
    for (const name of Object.keys(scene.cards)) this.stills.add(name);
    this.draw(scene, 0);
  }

  show(scene, frame, hurried) {
    for (const card of this.shown) {
      if (card.drawing === scene.cards[card.name]) card.show(frame, hurried);
    }
  }

  dress() {
    for (const card of this.cards.values()) card.dress();
  }
}
