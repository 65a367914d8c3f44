// Offers the circuit and the curves to scripts/saving/ as if they were cards, and the steps as frames.

import { count } from "../playback/player.js";
import { PlotCopy } from "../saving/plot_copy.js";
import { SampleCircuit } from "./circuit.js";
import { SettlingCurves } from "./curves.js";

/**
 * @param {any} tab  The `hebb-sample` element.
 * @returns {import("../saving/slide.js").Showing}
 */
export function sampleShowing(tab) {
  const { data, stepper } = tab;
  const { origin, seen, synapse } = tab.dataset;
  const moments = Array.from({ length: stepper.last + 1 }, (_, step) => stepper.momentAt(step));
  const cards = Object.entries({ circuit: SampleCircuit, curves: SettlingCurves }).map(([part, Painter]) => {
    const slot = tab.querySelector(`.box.${part}`);
    const readoutAt = (/** @type {number} */ step) =>
      slot.querySelector(`[data-in-phase~=${moments[step].phase}] span, .note`).textContent.trim().replace(/\s+/g, " ");
    const Copy = class extends PlotCopy {
      painter = new Painter(this.slot.querySelector(".plot"));

      async embed() {
        this.painter.load(data, synapse);
      }

      /** @param {CanvasRenderingContext2D} pen */
      paint(pen) {
        this.painter.easel.borrow(pen);
        this.painter.draw(moments[this.frame]);
      }
    };
    const legend = JSON.parse(slot.dataset.keys).map((/** @type {string[]} */ [shape, label, colour]) => ({ shape, label, colour }));
    const drawing = { legend, message: "", readoutAt };
    return { name: `sample_${part}`, title: slot.querySelector("h2").textContent, slot, drawing, Copy };
  });
  const words = moments.map((moment) => `Sample ${count(Number(seen) + 1)}: ${tab.wordsFor(moment)}`);
  const scene = { samples: [...moments.keys()], origin: { ...JSON.parse(origin), moments: words, since: [] } };
  return { cards, scene, frame: stepper.step };
}
