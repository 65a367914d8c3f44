// Drops a press on a button that the server, by an answer still on its way, is about to take away.

/** These move the step on. Until the server has answered, the buttons on screen are out of date. */
const MOVING_ACTS = ["lesson-choose", "lesson-explain", "lesson-again", "lesson-round", "lesson-go"];
/** These lead to the same place whatever the server has done meanwhile. */
const ALWAYS_VALID_ACTS = ["lesson-go", "lesson-list"];

export class PressFilter {
  /** The moving action that the server has yet to answer. */
  awaited = "";

  /** Whether a button with this action may act now. @param {string | undefined} act */
  admits(act) {
    if (act && this.awaited && act !== this.awaited && !ALWAYS_VALID_ACTS.includes(act)) return false;
    if (MOVING_ACTS.includes(act)) this.awaited = act;
    return true;
  }
}
