// Copies an element's text into a picture, where the browser has laid it out.

/**
 * @param {CanvasRenderingContext2D} pen
 * @param {HTMLElement} sheet  Its top left corner is the picture's.
 */
export function paintWords(pen, sheet) {
  const corner = sheet.getBoundingClientRect();
  const texts = document.createTreeWalker(sheet, NodeFilter.SHOW_TEXT);
  const range = document.createRange();
  for (let node; (node = texts.nextNode()); ) {
    /** @type {Map<number, {box: DOMRect, text: string}>} The lines, by their tops. */
    const lines = new Map();
    for (const { 0: letter, index } of node.textContent.matchAll(/./gu)) {
      range.setStart(node, index);
      range.setEnd(node, index + letter.length);
      const box = [...range.getClientRects()].at(-1);
      if (!box?.width) continue;
      if (!lines.has(box.top)) lines.set(box.top, { box, text: "" });
      lines.get(box.top).text += letter;
    }
    const { color, fontWeight, fontSize, fontFamily } = getComputedStyle(node.parentElement);
    pen.fillStyle = color;
    pen.font = `${fontWeight} ${fontSize} ${fontFamily}`;
    // The baseline lies about four fifths of the way down a line of Helvetica or Arial.
    for (const { box, text } of lines.values()) pen.fillText(text, box.x - corner.x, box.y - corner.y + 0.8 * box.height);
  }
}
