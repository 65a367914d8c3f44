// One drag of a slider, or one burst of keys on it, makes one change in mid-run. All its values
// take effect at the sample where it began, although the run may play on or grow meanwhile.

/** Keys that follow each other more closely than this are one burst. */
const KEY_BURST_MS = 1000;

export class DragAnchor {
  /** @type {{input: Element, at: number, until: number} | null} */
  gesture = null;
  isPressed = false;

  /**
   * @param {HTMLElement} app
   * @param {{now: number, scene?: {length: number}}} player
   */
  constructor(app, player) {
    this.player = player;
    const press = () => Object.assign(this, { gesture: null, isPressed: true });
    app.addEventListener("pointerdown", press, true);
    for (const type of ["pointerup", "pointercancel"]) app.addEventListener(type, () => (this.isPressed = false), true);
    app.addEventListener("focusin", () => (this.gesture = null));
  }

  /**
   * The sample at which this input's new value takes effect. In a forecast, it is the last real one.
   * @param {HTMLInputElement} input
   */
  sampleFor(input) {
    const { gesture, player } = this;
    const goesOn = input.type === "range" && input === gesture?.input && (this.isPressed || performance.now() < gesture.until);
    const at = goesOn ? gesture.at : Math.min(player.now, player.scene?.length ?? Infinity);
    this.gesture = { input, at, until: performance.now() + KEY_BURST_MS };
    return at;
  }
}
