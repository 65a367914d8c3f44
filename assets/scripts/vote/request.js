// Short requests to the routes under /vote.

const REQUEST_PATIENCE_MS = 6000;

/** Its `status` is the server's, or 0 if no answer came from a room. */
export class VoteError extends Error {
  /** @param {string} message @param {number} status */
  constructor(message, status) {
    super(message);
    this.status = status;
  }
}

/**
 * Posts `body`, or gets the URL if there is none. Resolves to JSON, or to a Blob for a CSV.
 * @param {string} url
 * @param {object} [body]
 * @param {AbortController} [control]  Lets the caller give up sooner.
 * @returns {Promise<any>}
 */
export async function request(url, body, control = new AbortController()) {
  const timer = setTimeout(() => control.abort(), REQUEST_PATIENCE_MS);
  const post = body && { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify(body) };
  let response, answer;
  try {
    response = await fetch(url, { ...post, signal: control.signal });
    answer = await (response.headers.get("Content-Type")?.startsWith("text/csv") ? response.blob() : response.json());
  } catch {
    // A proxy's or a Wi-Fi portal's own page ends here too, whatever its status.
    throw new VoteError("The server does not answer.", 0);
  } finally {
    clearTimeout(timer);
  }
  if (!response.ok) throw new VoteError(answer.error ?? "The server does not answer.", answer.error ? response.status : 0);
  return answer;
}
