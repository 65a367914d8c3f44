// Plays the run that an exported file holds (see exports/page.py).

async function playExport(app, { cards, scene }) {
  const board = new Board(app);
  const player = new Player(app, board, document);
  app.screen = { board, player, look: new Look(app, () => board.dress()) };
  board.add(cards);
  board.arrange({ board: cards.map(({ name }) => name) });
  player.load(await unpack(scene));
  // A visitor who has asked for no motion gets the result, not the untrained network.
  await player.cue(wantsStillness() ? { at: player.scene.length } : { at: 0, play: true });
}

playExport(document.querySelector(".app"), JSON.parse(document.querySelector("#run").textContent));
