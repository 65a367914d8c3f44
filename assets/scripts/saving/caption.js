// The words under a slide, which name the runs in its picture and no other. See exports/provenance.py.

/**
 * @param {import("./slide.js").SavedCard[]} cards
 * @param {any} scene
 * @returns {{stem: string, lineAt: (frame: number) => string, momentAt: (frame: number) => string}}
 */
export function captionOf(cards, scene) {
  // A plot that ignores the playhead has an origin of its own.
  const { origin: own } = cards[0].drawing;
  if (own) return { stem: own.stem, lineAt: () => own.line, momentAt: () => own.moment };
  const { pinned, contrast } = scene.origin;
  const twins = cards.filter(({ name }) => name.startsWith("pinned_"));
  const isPinnedAlone = pinned && twins.length === cards.length;
  const keys = cards.flatMap(({ drawing }) => (drawing.message ? [] : drawing.legend));
  const hasBoth = pinned && !isPinnedAlone && (twins.length || keys.some((key) => key.colour === pinned.colour));
  /** @type {{stem: string, line: string, moments: Record<number, string>, since: [number, string][]}} */
  const { stem, line, moments, since } = isPinnedAlone ? pinned : scene.origin;
  const inForceAt = (/** @type {number} */ frame) => since.findLast(([first]) => first <= frame)?.[1];
  return {
    stem,
    lineAt: (frame) => [line, inForceAt(frame), hasBoth && contrast].filter(Boolean).join(" "),
    momentAt: (frame) => moments[frame] ?? `Sample ${scene.samples[frame].toLocaleString("en")}`,
  };
}
