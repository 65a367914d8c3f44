// How a forecast shows around the plots, and the buttons that lead into it and out of it.

import { wantsStillness } from "../devices/motion.js";
import { setText } from "../plots/card.js";

/** A forecast has few frames, each a long way from the last, so they play more slowly. */
const FORECAST_PACE = 0.5;

/**
 * What a scene says of its forecast (see views/machinery/forecast_facts.py).
 * @typedef {object} ForecastFacts
 * @property {number} real How many of the scene's frames are real.
 * @property {string[]} clocks For each later frame.
 * @property {string[]} notes For each later frame.
 * @property {number} lifetime The frame of the lifetime's mark, or 0 for none.
 * @property {number[]} offered For each frame, 1 if the page says that the run is still learning.
 * @property {boolean} complete Whether Fast-forward has nothing to add but what is in this scene.
 * @property {boolean} asked Whether the settings ask for a forecast.
 */

/**
 * @typedef {object} Playhead
 * @property {number} at
 * @property {number} frame
 * @property {number} last
 * @property {boolean} playing
 * @property {(frame: number) => void} stopAt
 * @property {(playing: boolean) => void} setPlaying
 */

export class ForecastDisplay {
  /**
   * @param {HTMLElement} app
   * @param {Playhead} player
   */
  constructor(app, player) {
    const part = (/** @type {string} */ id) => /** @type {HTMLElement} */ (app.querySelector(`#${id}`));
    this.app = app;
    this.player = player;
    this.offer = part("offer-forecast");
    this.remover = part("no-forecast");
    this.track = part("forecast-track");
    this.label = part("clock-label");
    this.warnings = part("warnings");
    /** An exported run has no server, and so no Fast-forward in its playback controls. */
    this.hasServer = Boolean(part("fast-forward"));
    /** @type {ForecastFacts | undefined} */
    this.facts = undefined;
    for (const button of app.querySelectorAll("[data-act=fast-forward]")) {
      button.addEventListener("click", (event) => this.fastForward(event));
    }
  }

  get pace() {
    return this.facts && this.player.frame >= this.facts.real ? FORECAST_PACE : 1;
  }

  /**
   * Skips what is left of the real samples. The click goes on to the server only if more is needed.
   * @param {Event} event
   */
  fastForward(event) {
    const { player, facts } = this;
    if (!facts) return;
    player.stopAt(Math.max(player.frame, facts.real - 1));
    const isHere = player.frame < player.last && (facts.complete || !this.hasServer);
    if (isHere) event.stopPropagation();
    if (wantsStillness()) {
      player.stopAt(player.last);
      player.at = Infinity; // the end of whatever comes
    } else if (isHere) {
      player.setPlaying(true);
    }
  }

  /** @param {{forecast: ForecastFacts}} scene */
  load({ forecast }) {
    this.facts = forecast;
    this.remover.hidden = !(forecast.asked && this.hasServer);
    this.track.hidden = !forecast.clocks.length;
    this.track.classList.toggle("outlives", forecast.lifetime > 0);
    const place = (/** @type {number} */ frame) => `${(100 * frame) / Math.max(1, this.player.last)}%`;
    this.track.style.setProperty("--start", place(forecast.real - 1));
    this.track.style.setProperty("--lifetime", place(forecast.lifetime));
  }

  /**
   * @param {number} frame
   * @returns {string | undefined} What the clock reads, if this frame is of the forecast.
   */
  show(frame) {
    if (!this.facts) return undefined;
    const { real, clocks, notes, offered } = this.facts;
    const isForecast = frame >= real;
    this.app.classList.toggle("forecasting", isForecast);
    setText(this.label, isForecast ? "Forecast" : "Sample");
    if (isForecast) this.warnings.dataset.forecast = notes[frame - real];
    // While the run plays toward an end at which it has settled, there is nothing to offer.
    const isWanted = offered.at(-1) || (offered[frame] && !this.player.playing);
    const hidden = !(isWanted && (this.hasServer || (clocks.length && frame < this.player.last)));
    if (hidden && this.offer.matches(":focus")) /** @type {HTMLElement} */ (this.app.querySelector("#play")).focus();
    if (hidden !== this.offer.hidden) this.offer.hidden = hidden;
    return clocks[frame - real];
  }
}
