// The vote on the projector: a panel with the count and the bars, and the room's two dialogs.
//
// The panel stands in the place that a lesson keeps for it, or else in a column of its own.

import { counted, drawChoices, legendOf, letterOf, write } from "./choices.js";
import { Room } from "./room.js";

/** @typedef {import("./news").Question} Question */

const LOOK_EVERY_MS = 300;

export class Lectern {
  /** Why the lecturer's last command failed, and why the last look at the room did. */
  refusal = "";
  silence = "";
  isBusy = false;
  isLooking = false;
  timer = 0;
  /** The round and the right answer that this tab last reported. */
  marked = "";
  /** The lesson's question that was on screen when a typed one was last open. */
  typedBeside = "";
  /** @type {import("./news").RoomInvitation | null} The one that is drawn. */
  invitation = null;

  /**
   * @param {import("../page/screen.js").Screen} screen
   * @param {string} html  From templates/vote/lectern.html.
   * @param {string} base
   * @param {string} storageKey
   */
  constructor(screen, html, base, storageKey) {
    this.screen = screen;
    this.room = new Room(base, storageKey);
    screen.app.insertAdjacentHTML("beforeend", html);
    this.panel = screen.part("#room");
    this.alert = screen.part("#room-alert");
    this.composer = /** @type {HTMLDialogElement} */ (screen.part("#room-composer"));
    this.poster = /** @type {HTMLDialogElement} */ (screen.part("#room-poster"));
    this.roots = [this.panel, this.alert, this.composer, this.poster];
    this.listen();
    screen.app.addEventListener("received", () => this.draw());
    addEventListener("storage", ({ key }) => key === storageKey && this.look());
    for (const type of ["focus", "visibilitychange"]) addEventListener(type, () => document.hidden || this.look());
    this.draw();
    this.look();
  }

  listen() {
    const { room } = this;
    /** @type {Record<string, (button: HTMLButtonElement) => unknown>} */
    const commands = {
      reveal: () => this.run(() => room.command("reveal", { link: this.link })),
      again: () => this.run(() => room.command("ask-again")),
      away: () => this.run(() => room.command("put-away")),
      poster: () => this.run(() => room.open().then(() => this.open(this.poster))),
      counts: () => this.run(() => this.download()),
      ending: () => this.poster.classList.toggle("ending"),
      end: () => this.run(() => this.end()),
      close: (button) => button.closest("dialog").close(),
      dismiss: () => ((this.refusal = ""), this.draw()),
    };
    for (const root of this.roots) {
      root.addEventListener("click", ({ target, detail }) => {
        const button = /** @type {Element} */ (target).closest("button");
        // The second half of a double click would land on whatever the first has put there.
        if (!button || detail > 1) return;
        if (button.closest(".room-choices")) this.markTyped(Number(button.value));
        else commands[button.dataset.room]?.(button);
      });
    }
    this.composer.querySelector("form").onsubmit = (event) => {
      event.preventDefault();
      this.askTyped();
    };
  }

  /** The question of the lesson on screen. @returns {Question | null} */
  get lessonQuestion() {
    const question = JSON.parse(this.screen.part("#ask-room")?.parentElement.dataset.question || "null");
    // A bet is settled when its run has played to the end, which only the browser knows.
    const survivors = this.screen.part("#bet-score:not([hidden])")?.dataset.survivors.split(" ").filter(Boolean);
    return question && survivors ? { ...question, right: survivors.map((number) => Number(number) - 1) } : question;
  }

  /** The query of the run on screen. */
  get link() {
    return new URL(this.screen.address.withPlayhead).search.slice(1);
  }

  askLesson() {
    const question = this.lessonQuestion;
    this.run(() => this.ask(question));
  }

  compose() {
    this.open(this.composer);
    this.look();
  }

  askTyped() {
    const [text, lines] = this.composer.querySelectorAll("textarea");
    const choices = lines.value.split("\n").filter((line) => line.trim());
    this.run(async () => {
      await this.ask({ id: "", text: text.value, choices: choices.length ? choices : ["Yes", "No"], picks: 1 });
      this.composer.querySelector("form").reset();
      this.composer.close();
    });
  }

  /** @param {Question} question */
  async ask(question) {
    await this.room.open();
    await this.room.command("ask", { question });
  }

  /** No lesson knows the answer to a typed question, so the lecturer clicks it. @param {number} index */
  markTyped(index) {
    const before = this.room.news.round.right ?? [];
    const right = before.includes(index) ? before.filter((each) => each !== index) : [...before, index];
    this.run(() => this.room.command("mark", { right: right.length ? right : null, link: this.link }));
  }

  /** Tells the room a lesson's answer once its experiment has run. @param {number[] | null} right */
  markLesson(right) {
    const { room } = this;
    const marked = `${room.owner.code} ${room.news.round.number} ${right}`;
    if (!right || marked === this.marked || room.news.ended) return;
    this.marked = marked;
    const tryLater = () => setTimeout(() => (this.marked = ""), 1000);
    room.command("mark", { right, link: this.link }).then(() => this.draw(), tryLater);
  }

  async download() {
    const href = URL.createObjectURL(await this.room.send("counts"));
    Object.assign(document.createElement("a"), { href, download: `hebb-lab-votes-${this.room.owner.code}.csv` }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60000);
  }

  /** The counts are saved first, since this browser forgets the room when it opens the next. */
  async end() {
    await this.room.command("end");
    if (this.room.news.round) await this.download();
    this.poster.close();
  }

  /** @param {HTMLDialogElement} dialog */
  open(dialog) {
    this.refusal = "";
    this.poster.classList.remove("ending");
    for (const each of [this.composer, this.poster]) each.close();
    this.draw();
    dialog.showModal();
  }

  /** Does one of the lecturer's commands at a time, and shows why it failed. @param {() => Promise<unknown>} command */
  async run(command) {
    if (this.isBusy) return;
    this.isBusy = true;
    this.refusal = await command().then(() => "", (error) => error.message);
    this.isBusy = false;
    this.draw();
  }

  async look() {
    if (this.isLooking) return;
    this.isLooking = true;
    this.silence = await this.room.look().then(() => "", (error) => `${error.message} The count may be behind.`);
    this.isLooking = false;
    this.draw();
  }

  /**
   * A lesson's question shows on its own step, and on other tabs while it is open. A typed one shows
   * everywhere, except that once revealed it gives way to the next step of a lesson.
   * @param {import("./news").Round} round @param {Question | null} lesson
   */
  belongsOnScreen(round, lesson) {
    if (round.id) return lesson ? round.id === lesson.id : round.open;
    if (round.open) this.typedBeside = lesson?.id;
    return !lesson || lesson.id === this.typedBeside;
  }

  draw() {
    const { app } = this.screen;
    const { news, owner, invitation } = this.room;
    const [round, lesson] = [news?.round, this.lessonQuestion];
    const isLesson = Boolean(round?.id) && round.id === lesson?.id;
    const isShown = Boolean(round?.shown) && this.belongsOnScreen(round, lesson);
    const home = isShown ? this.screen.part(lesson ? "#ask-room" : ".stage") : app;
    if (this.panel.parentNode !== home) home[isShown && !lesson ? "prepend" : "append"](this.panel);
    this.panel.hidden = !isShown;
    this.panel.classList.toggle("of-lesson", isLesson);
    app.classList.toggle("asking", isShown && Boolean(lesson));
    app.classList.toggle("asking-by-letter", isShown && isLesson && Boolean(letterOf(round, 0)));
    if (isLesson) this.markLesson(lesson.right);
    if (isShown) this.drawRound(isLesson ? { ...round, right: lesson.right } : round);
    if (invitation) this.drawInvitation(invitation);
    this.fill("phones", `${counted(news?.phones ?? 0, "phone")} joined`);
    for (const button of this.parts("[data-room=counts]")) button.hidden = !round;
    const isWatched = isShown || this.poster.open;
    this.fill("problem", this.refusal || (isWatched ? this.silence : ""));
    this.alert.hidden = !this.refusal || isWatched || this.composer.open;
    if (!this.alert.hidden) this.screen.part("main").prepend(this.alert);
    // A room that could not be read at all may have a question open, so that is tried again too.
    if (!this.timer && owner && !document.hidden && (isWatched || this.silence)) {
      this.timer = setTimeout(() => ((this.timer = 0), this.look()), LOOK_EVERY_MS * (this.silence ? 4 : 1));
    }
  }

  /** @param {import("./news").Round} round */
  drawRound(round) {
    const { panel } = this;
    const canMark = !round.id && round.revealed;
    panel.classList.toggle("tallied", round.tallies.length > 0);
    this.fill("text", round.text);
    this.fill("votes", counted(round.votes, "vote"));
    this.fill("attempt", round.attempt > 1 ? `in round ${round.attempt}` : "");
    this.fill("legend", legendOf(round));
    this.fill("marking", canMark && !round.right ? "After the experiment, click the right answer." : "");
    for (const button of drawChoices(panel.querySelector(".room-choices"), round)) button.disabled = !canMark;
    const [reveal, again] = /** @type {HTMLButtonElement[]} */ (this.parts("[data-room=reveal], [data-room=again]"));
    if (round.revealed) reveal.blur(); // or Firefox would give Space to the disabled button
    reveal.disabled = round.revealed;
    again.disabled = !round.revealed && !round.votes;
  }

  /** @param {import("./news").RoomInvitation} invitation */
  drawInvitation(invitation) {
    if (invitation === this.invitation) return;
    this.invitation = invitation;
    const { url, svg, local, unlisted } = invitation;
    for (const box of this.parts(".room-qr")) box.innerHTML = svg;
    // A phone that is given no scheme tries http.
    this.fill("host", url.replace(/^http:\/\//, "").replace(/\/vote\/\w+$/, ""));
    this.fill("path", url.slice(url.lastIndexOf("/vote/")));
    this.fill("unlisted", unlisted);
    for (const note of this.parts(".room-local")) note.hidden = !local;
    for (const note of this.parts(".room-unlisted")) note.hidden = !unlisted;
  }

  /** @param {string} selector @returns {HTMLElement[]} */
  parts(selector) {
    return this.roots.flatMap((root) => /** @type {HTMLElement[]} */ ([...root.querySelectorAll(selector)]));
  }

  /** @param {string} name @param {string} text */
  fill(name, text) {
    for (const part of this.parts(`[data-fill=${name}]`)) write(part, text);
  }
}
