// Bokeh's imitation of a canvas writes down every stroke of the pen. This keeps those that show.

/** What SVG does not allow or does not need: it has no "normal" decoration, and no empty dash. */
const NEEDLESS = /^(text-decoration=.*|paint-order=.*|.*=)$/;

/** @param {SVGSVGElement} root */
export function tidySvg(root) {
  for (const mark of root.querySelectorAll("text, path")) {
    if (!mark.closest("defs") && !leavesInk(mark)) mark.remove();
    for (const { name, value } of [...mark.attributes]) {
      if (NEEDLESS.test(`${name}=${value}`)) mark.removeAttribute(name);
    }
  }
  for (const group of [...root.querySelectorAll("g")].reverse()) if (!group.firstChild) group.remove();
  for (const clip of root.querySelectorAll("clipPath")) {
    if (!root.querySelector(`[clip-path="url(#${clip.id})"]`)) clip.remove();
  }
  for (const image of root.querySelectorAll("image")) {
    // Older programs know only this spelling of a link, and each pixel must stay a sharp square.
    image.setAttributeNS("http://www.w3.org/1999/xlink", "xlink:href", image.getAttribute("href"));
    image.removeAttribute("href");
    image.setAttribute("image-rendering", "optimizeSpeed");
    image.style.imageRendering = "pixelated";
  }
}

/** @param {Element} mark  A text or a path. */
function leavesInk(mark) {
  const isZero = (/** @type {string} */ name) => parseFloat(mark.getAttribute(name)) === 0;
  const isUsed = (/** @type {string} */ paint) =>
    mark.getAttribute(paint) !== "none" && !isZero(`${paint}-opacity`) && !isZero(`${paint}-width`);
  return Boolean(mark.getAttribute("d") ?? mark.textContent.trim()) && !isZero("font-size") && ["fill", "stroke"].some(isUsed);
}
