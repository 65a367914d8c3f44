// Lets the browser free a plot that has left the page. BokehJS alone would hold on to it.

/**
 * Each plot listens to `visualViewport` and never stops. This one stops when it is removed.
 * @param {any} model  A plot that has no view yet.
 */
export function makeDisposable(model) {
  const removed = new AbortController();
  model.default_view = class extends model.default_view {
    connect_signals() {
      const viewport = visualViewport ?? new EventTarget();
      const listen = viewport.addEventListener.bind(viewport);
      viewport.addEventListener = (/** @type {string} */ type, /** @type {EventListener} */ listener) =>
        listen(type, listener, { signal: removed.signal });
      try {
        super.connect_signals();
      } finally {
        delete viewport.addEventListener;
      }
    }

    remove() {
      removed.abort();
      super.remove();
    }
  };
}

/**
 * Removes a plot, and takes its document off Bokeh's list of all that it has ever made.
 * @param {any} view
 */
export function disposePlot(view) {
  const doc = view?.model.document;
  if (!doc) return;
  doc.clear();
  for (const other of [...(doc.views_manager?.roots ?? [])]) other.remove();
  const index = Bokeh.documents.indexOf(doc);
  if (index >= 0) Bokeh.documents.splice(index, 1);
}
