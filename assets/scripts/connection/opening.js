// Stands in the served page's head. If the first connection fails, it says why and tries again.

import { askServer } from "./probe.js";

/** The pauses before each further attempt, in seconds. The last one repeats. */
const RETRY_SECONDS = [1, 3, 6, 12, 30];
const ATTEMPTS_KEY = "hebb-lab.v1.attempts";
/** A websocket that has neither opened nor failed by now is being held up. */
const STUCK_MS = 10000;
/** After this long without the page, loading afresh is the better hope even on a slow line. */
const HOPELESS_MS = 60000;
const SLOW = "Hebb Lab is still loading. The server is busy, or the connection is slow.";
const REASONS = {
  script: "A part of the page did not arrive.",
  blocked:
    "The page arrived, but its websocket did not connect. A proxy, a firewall or a VPN may be " +
    "blocking websockets, so try another network. The server may also be full or restarting.",
  refused: "The server ended the connection at once. That happens when a page has waited so long that its token has expired.",
  silent: "The server has not sent the rest of the page.",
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
  do {
    await new Promise((resume) => setTimeout(resume, 1000 * seconds * (1 + Math.random() / 2)));
    seconds = RETRY_SECONDS[1];
  } while (!isStarted && (await askServer(STUCK_MS)) !== "answered");
  if (!isStarted) location.reload();
}

/** @param {WebSocket} socket */
function watchSocket(socket) {
  /** @type {keyof REASONS} */
  let reason = "blocked";
  socket.addEventListener("open", () => (reason = "refused"));
  socket.addEventListener("message", () => (reason = "dropped"), { once: true });
  socket.addEventListener("close", () => giveUp(reason));
  setTimeout(async () => {
    if (isStarted || isRetrying) return;
    document.querySelector("#opening").textContent = SLOW;
    // A busy server is as slow with a plain request as with the socket.
    const isReachable = (await askServer(STUCK_MS / 4)) === "answered";
    if (isReachable && socket.readyState === socket.CONNECTING) giveUp("blocked", STUCK_MS / 2000);
  }, STUCK_MS);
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
