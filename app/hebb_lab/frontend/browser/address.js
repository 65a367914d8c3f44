// The page's URL: keeping it current, copying it, and coming back to it when the server does.

const RETRY_MS = 1500;

class Address {
  constructor(app, player, ownsWindow) {
    Object.assign(this, { app, player, ownsWindow });
    const button = app.querySelector("#copy-link");
    button.hidden = !ownsWindow;
    button.onclick = () => this.copy();
  }

  // Browsers limit how often a page may rewrite its URL.
  set(query) {
    this.query = query;
    if (!this.ownsWindow || this.timer) return;
    quietly(() => history.replaceState(null, "", `?${query}`));
    this.timer = setTimeout(() => {
      this.timer = null;
      if (this.query !== query) this.set(this.query);
    }, 350);
  }

  get withPlayhead() {
    return `${location.origin}${location.pathname}?${this.query}&at=${this.player.now}`;
  }

  async copy() {
    const popover = this.app.querySelector("#link");
    const box = popover.querySelector("input");
    box.value = this.withPlayhead;
    popover.showPopover();
    box.focus();
    box.select();
    // A classroom's server has no HTTPS, and so no clipboard API.
    const written = await navigator.clipboard?.writeText(box.value).then(() => true, () => false);
    const copied = written || document.execCommand("copy");
    setText(popover.querySelector("label"), copied ? "Copied, with the playhead:" : "Copy this link:");
  }

  // The link holds everything, so a fresh page is a full recovery.
  async recover() {
    if (!this.ownsWindow || this.lost) return;
    this.lost = true;
    this.app.querySelector("#lost").hidden = false;
    this.app.querySelector(".controls").inert = true;
    const probe = document.querySelector("script[src*='static/js/bokeh']")?.src ?? location.pathname;
    const answers = () => fetch(probe, { method: "HEAD", cache: "no-store" }).then((r) => r.ok, () => false);
    do {
      // The spread keeps a whole class from coming back in the same instant.
      await new Promise((resume) => setTimeout(resume, RETRY_MS * (1 + Math.random())));
    } while (!(await answers()));
    location.replace(this.query ? this.withPlayhead : location.href);
  }
}
