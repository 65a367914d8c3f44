// The vote on the projector: a panel with the count and the bars, and the room's two dialogs.
//
// A question's panel stays where it was asked. It stands in the place that a lesson keeps for it, above
// the settings on a page whose width is taken, or else in a column of its own.

import { counted, drawChoices, legendOf, letterOf, write } from "./choices.js";
import { Room } from "./room.js";

/** @typedef {import("./news").Question} Question */

const LOOK_EVERY_MS = 300;
/** How many times longer the wait is while no count is on screen, or the server does not answer. */
const SLOWER = 5;
/** The sizes of type that a long question is tried in. */
const FITS = [1, 0.92, 0.85, 0.78, 0.72];

export class Lectern {
  /** Why the lecturer's last command failed, and why the last look at the room did. */
  refusal = "";
  silence = "";
  isBusy = false;
  isLooking = false;
  timer = 0;
  isMarking = false;
  /** The tab that was last on screen, and all that the size of the panel's type was chosen for. */
  view = "";
  fitted = "";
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
    this.sign = screen.part("#room-sign");
    screen.part(".tools").prepend(this.sign);
    this.roots = [this.panel, this.alert, this.composer, this.poster, this.sign];
    this.listen();
    screen.app.addEventListener("received", () => this.follow());
    addEventListener("storage", ({ key }) => key === storageKey && this.look());
    for (const type of ["focus", "visibilitychange"]) addEventListener(type, () => document.hidden || this.look());
    this.follow();
  }

  listen() {
    const { room } = this;
    /** @type {Record<string, (button: HTMLButtonElement) => unknown>} */
    const commands = {
      reveal: () => this.run(() => this.reveal()),
      tell: () => this.markLesson(),
      back: (button) => {
        const round = Number(button.parentElement.querySelector("select").value);
        this.run(() => room.command("bring-back", { round }).then(() => button.closest("dialog").close()));
      },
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

  /** Goes with the lecturer to another tab or step. To leave a step for another closes its vote. */
  follow() {
    const { room } = this;
    const { view = "" } = this.screen.app.dataset;
    const [left, place] = [room.here?.panel, this.lessonQuestion?.id ?? view];
    if (place !== room.place) {
      room.place = place;
      if (view === this.view && left?.open && left.speaker === room.window) this.run(() => room.command("put-away", { round: left.number }));
      this.look();
    }
    this.view = view;
    this.draw();
  }

  /** A window that has looked ahead to the answer neither takes the question over nor offers its run. */
  reveal() {
    const { id, speaker } = this.room.here.panel;
    const knows = id && this.lessonQuestion?.right;
    const link = knows && speaker !== this.room.window ? "" : this.link;
    return this.room.command("reveal", knows ? { link, window: "" } : { link });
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
    const before = this.room.here.panel.right ?? [];
    const right = before.includes(index) ? before.filter((each) => each !== index) : [...before, index];
    this.run(() => this.room.command("mark", { right: right.length ? right : null, link: this.link }));
  }

  /** Tells the room the answer of the lesson on screen. */
  markLesson() {
    if (this.isMarking) return;
    this.isMarking = true;
    const details = { round: this.room.here.lesson.number, right: this.lessonQuestion.right, link: this.link };
    const done = () => ((this.isMarking = false), this.draw());
    this.room.command("mark", details).then(done, () => setTimeout(done, 1000));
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
    const asked = this.room.news?.ended ? [] : (this.room.news?.asked ?? []);
    dialog.querySelector("select").replaceChildren(...asked.map(([round, text]) => new Option(text, `${round}`)));
    dialog.querySelector("select").parentElement.hidden = !asked.length;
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
    this.plan();
  }

  async look() {
    if (this.isLooking) return;
    this.isLooking = true;
    this.silence = await this.room.look().then(() => "", (error) => `${error.message} The count may be behind.`);
    this.isLooking = false;
    this.draw();
    this.plan();
  }

  /** A room that could not be read at all may have a question open, so that is tried again too. */
  plan() {
    const { owner, news, here } = this.room;
    clearTimeout(this.timer);
    if (!owner || news?.ended || document.hidden) return;
    const isCounting = !here || here.panel || news.round?.open || this.poster.open;
    this.timer = setTimeout(() => this.look(), LOOK_EVERY_MS * (isCounting && !this.silence ? 1 : SLOWER));
  }

  draw() {
    const { app } = this.screen;
    const { news, here, invitation } = this.room;
    const [round, lesson] = [here?.panel, this.lessonQuestion];
    const isLesson = Boolean(round?.id) && round.id === lesson?.id;
    const isAside = Boolean(round) && !lesson && app.matches(".has-page, .no-playback");
    const home = round && !isAside ? this.screen.part(lesson ? "#ask-room" : ".stage") : app;
    if (this.panel.parentNode !== home) home[home.matches(".stage") ? "prepend" : "append"](this.panel);
    this.panel.hidden = !round;
    this.panel.classList.toggle("of-lesson", isLesson);
    app.classList.toggle("asking", Boolean(round && lesson));
    app.classList.toggle("asking-aside", isAside);
    app.classList.toggle("asking-lesson", isLesson);
    app.classList.toggle("asking-by-letter", isLesson && Boolean(letterOf(round, 0)));
    const isUntold = Boolean(lesson?.right && here?.lesson) && !here.lesson.right && !news.ended;
    const speaks = here?.lesson?.speaker === this.room.window;
    if (isUntold && speaks) this.markLesson();
    this.parts("[data-room=tell]")[0].hidden = !(isLesson && isUntold && round.revealed) || speaks;
    if (invitation) this.drawInvitation(invitation);
    this.drawRoom();
    const isWatched = Boolean(round) || this.poster.open;
    this.fill("problem", this.refusal || (isWatched ? this.silence : ""));
    this.alert.hidden = !this.refusal || isWatched || this.composer.open;
    if (!this.alert.hidden) this.screen.part("main").prepend(this.alert);
    if (round) this.drawRound(isLesson ? { ...round, right: lesson.right } : round);
  }

  /** The sign in the header, and what the dialogs say of the room. */
  drawRoom() {
    const { news, here, owner } = this.room;
    const isOpen = Boolean(news) && !news.ended;
    const isUnseen = Boolean(here?.round?.open) && here.round.number !== here.panel?.number;
    this.sign.hidden = !isOpen;
    this.screen.app.classList.toggle("has-room", isOpen);
    this.sign.classList.toggle("voting", isUnseen);
    this.fill("sign", isUnseen ? counted(here.round.votes, "vote") : (owner?.code ?? ""));
    this.fill("phones", `${counted(news?.phones ?? 0, "phone")} joined`);
    for (const button of this.parts("[data-room=counts]")) button.hidden = !news?.round;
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
    this.fit(round);
  }

  /** Shrinks a long question until all of the panel shows. @param {import("./news").Round} round */
  fit(round) {
    const box = this.panel.closest("#lesson-poll") ?? this.panel;
    const { className } = this.screen.app;
    const wanted = [round.number, round.revealed, round.right, this.invitation?.url, className, innerWidth, innerHeight].join();
    if (wanted === this.fitted) return;
    this.fitted = wanted;
    for (const size of FITS) {
      this.panel.style.setProperty("--fit", `${size}`);
      this.panel.classList.toggle("crowded", size < 1);
      if (box.scrollHeight <= box.clientHeight) return;
    }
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
