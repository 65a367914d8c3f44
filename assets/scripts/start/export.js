// Plays the run that an exported file holds (see exports/page.py).

import { suitDevice } from "../devices/devices.js";
import { wantsStillness } from "../devices/motion.js";
import { NeuronMarks } from "../neurons/marks.js";
import { showTakeovers } from "../neurons/takeover.js";
import { Player } from "../playback/player.js";
import { Board } from "../plots/board.js";
import { Look } from "../plots/look.js";
import { unpack } from "../plots/scene.js";
import { Saver } from "../saving/saver.js";

async function playExport(app, { cards, scene, layout, at }) {
  suitDevice(app);
  const board = new Board(app);
  const player = new Player(app, board, document);
  app.screen = { board, player, look: new Look(app, () => board.dress()) };
  new Saver(app, player);
  new NeuronMarks(app, board, player);
  showTakeovers(app, player);
  board.add(cards);
  board.arrange({ board: cards.map(({ name }) => name), ...layout });
  player.load(await unpack(scene));
  // A visitor who has asked for no motion gets the result, not the untrained network.
  const start = wantsStillness() ? { at: player.scene.samples.at(-1) } : { at: 0, play: true };
  await player.cue(at === null ? start : { at });
}

playExport(document.querySelector(".app"), JSON.parse(document.querySelector("#run").textContent));
