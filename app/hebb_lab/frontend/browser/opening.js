// Stands in the served page's head. If the first connection fails, it says why and tries again.

/** The pauses before each further attempt, in seconds. The last one repeats. */
const RETRY_SECONDS = [1, 3, 6, 12, 30];
const ATTEMPTS_KEY = "hebb-lab.v1.attempts";
/** A websocket that has neither opened nor failed by now is being held up. */
const STUCK_MS = 10000;
/** After this long without the page, loading afresh is the better hope even on a slow line. */
const HOPELESS_MS = 60000;
const REASONS = {
  script: "A part of the page did not arrive.",
  blocked:
    "The page arrived, but its websocket did not connect. A proxy, a firewall or a VPN may be " +
    "blocking websockets, so try another network. The server may also be full or restarting.",
  refused: "The server ended the connection at once. That happens when a page has waited so long that its token has expired.",
  silent: "The connection opened, but the server has sent nothing more.",
  dropped: "The connection was lost while the page was loading.",
};

let isStarted = false;
let isRetrying = false;

/** @param {number} [count]  Stores it, if given. A browser may deny a page its storage. */
function attempts(count) {
  try {
    if (count != null) sessionStorage.setItem(ATTEMPTS_KEY, `${count}`);
    return Number(sessionStorage.getItem(ATTEMPTS_KEY));
  } catch {
    return RETRY_SECONDS.length;
  }
}

/**
 * @param {keyof REASONS} reason
 * @param {number} [leastSeconds]  Time for a connection that may yet succeed.
 */
async function giveUp(reason, leastSeconds = 0) {
  if (isStarted || isRetrying) return;
  isRetrying = true;
  if (!document.body) await new Promise((parsed) => addEventListener("DOMContentLoaded", parsed));
  if (document.querySelector("#too-old:not([hidden])")) return;
  const note = document.querySelector("#opening");
  const failures = attempts();
  attempts(failures + 1);
  let seconds = Math.max(leastSeconds, RETRY_SECONDS[Math.min(failures, RETRY_SECONDS.length - 1)]);
  note.textContent = `Hebb Lab could not start. ${REASONS[reason]} It tries again by itself.`;
  // Without a server, a reload would end on the browser's own error page, which does not retry.
  const probe = document.querySelector("script[src*='static/js/bokeh']")?.getAttribute("src") ?? "";
  do {
    await new Promise((resume) => setTimeout(resume, 1000 * seconds * (1 + Math.random() / 2)));
    seconds = RETRY_SECONDS[1];
  } while (!isStarted && !(await isServed(probe)));
  if (!isStarted) location.reload();
}

/** @param {string} url */
function isServed(url) {
  const asked = fetch(url, { method: "HEAD", cache: "no-store", signal: AbortSignal.timeout(STUCK_MS) });
  return asked.then(({ ok }) => ok, () => false);
}

/** @param {WebSocket} socket */
function watchSocket(socket) {
  /** @type {keyof REASONS} */
  let reason = "blocked";
  socket.addEventListener("open", () => (reason = "refused"));
  socket.addEventListener("message", () => (reason = "dropped"), { once: true });
  socket.addEventListener("close", () => giveUp(reason));
  setTimeout(() => socket.readyState === socket.CONNECTING && giveUp("blocked", STUCK_MS / 1000), STUCK_MS);
  setTimeout(() => isStarted || isRetrying || (document.querySelector("#opening").textContent =
    "Hebb Lab is still loading. The server is busy, or the connection is slow."), STUCK_MS);
  setTimeout(() => giveUp("silent"), HOPELESS_MS);
}

// Bokeh tells only the console when its socket fails.
const PlainSocket = WebSocket;
window.WebSocket = class extends PlainSocket {
  /** @param {ConstructorParameters<typeof WebSocket>} given */
  constructor(...given) {
    super(...given);
    window.WebSocket = PlainSocket;
    watchSocket(this);
  }
};
addEventListener("error", ({ target }) => target instanceof HTMLScriptElement && giveUp("script"), true);
addEventListener("hebb-started", () => {
  isStarted = true;
  attempts(0);
  document.querySelector("#opening")?.remove();
});
