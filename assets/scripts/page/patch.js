// Brings a page's HTML up to date in place, so that focus, scrolling and a drag carry on.

import { element, setText } from "../plots/card.js";

function patch(target, html) {
  patchChildren(target, element("template", { innerHTML: html }).content);
}

function patchChildren(old, fresh) {
  const wanted = [...fresh.childNodes];
  wanted.forEach((node, index) => {
    // An element with an id is kept even when what stands before it comes or goes.
    const here = old.childNodes[index];
    const rest = [...old.childNodes].slice(index);
    const match = node.id ? rest.find((each) => each.id === node.id) : here?.id ? null : here;
    if (match?.nodeName !== node.nodeName) return old.insertBefore(node, here ?? null);
    for (const passed of rest.slice(0, rest.indexOf(match))) passed.remove();
    patchNode(match, node);
  });
  while (old.childNodes.length > wanted.length) old.lastChild.remove();
}

function patchNode(old, fresh) {
  if (old.nodeType !== Node.ELEMENT_NODE) return setText(old, fresh.textContent);
  if (old.id && old.hasAttribute("data-own")) return; // a script fills it
  const { value, checked } = fresh;
  const isOwn = (name) => name === "open" && old.matches("details"); // the visitor's choice
  for (const name of old.getAttributeNames()) {
    if (!fresh.hasAttribute(name) && !isOwn(name)) old.removeAttribute(name);
  }
  for (const { name, value } of fresh.attributes) {
    if (old.getAttribute(name) !== value && !isOwn(name)) old.setAttribute(name, value);
  }
  patchChildren(old, fresh);
  if (old.matches("[type=checkbox], [type=radio]")) old.checked = checked;
  else if (old.matches("select, input:not([type=file], :focus)")) old.value = value;
}
