// Asks by a plain request, and not on the websocket, whether the server can be reached.

/**
 * It asks for a static file where it can, since to ask for the page would start a session.
 * @param {number} patience  In milliseconds.
 * @returns {Promise<"answered" | "failed" | "silent">}
 */
export async function askServer(patience) {
  const url = document.querySelector("script[src*='static/js/bokeh']")?.getAttribute("src") ?? location.pathname;
  const signal = AbortSignal.timeout(patience);
  try {
    return (await fetch(url, { method: "HEAD", cache: "no-store", signal })).ok ? "answered" : "failed";
  } catch {
    return signal.aborted ? "silent" : "failed";
  }
}
