// Looks up what the style sheets and scripts use in MDN's tables, and lists whatever one of the
// oldest supported browsers lacks. Usage: node browser-floor.mjs ASSETS_FOLDER

import { readdirSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";

import { parse as parseScript } from "acorn";
import { parse as parseStyles, walk } from "css-tree";

const FLOOR = { chrome: 109, firefox: 115, safari: 16.4, safari_ios: 16.4 };
/** The page does without these where they are missing, or devices.js and popovers.js supply them. */
const OPTIONAL = /^(aria[A-Z]\w+|showPopover|hidePopover|popover-open|accent-color|cursor|resize|subgrid|math-depth|math)$/;
/** Members of Bokeh's models or of our messages, whose only namesakes in the browser are new. */
const NOT_THE_BROWSERS = ["properties", "level", "symbols"];

const { api, css, javascript } = createRequire(import.meta.url)("@mdn/browser-compat-data");
const assets = process.argv[2];

/** The browsers of the floor that lack a feature. */
function lacking({ __compat: { support } }) {
  const has = (browser) => ({ version_added: added, version_removed: removed, flags, prefix, alternative_name: alias }) =>
    parseFloat(`${added}`.replace("≤", "")) <= FLOOR[browser] && !(parseFloat(removed) <= FLOOR[browser]) && !(flags || prefix || alias);
  return Object.keys(FLOOR).filter((browser) => ![support[browser]].flat().some(has(browser)));
}

/** Every feature in these tables, at any depth down to `depth`, by its name. */
function byName(tables, depth, found = new Map()) {
  for (const [key, feature] of tables.flatMap(Object.entries)) {
    const name = key.replace(/_static$/, "");
    if (feature.__compat) found.set(name, [...(found.get(name) ?? []), feature]);
    if (depth > 1 && key !== "__compat") byName([feature], depth - 1, found);
  }
  return found;
}

/** A name alone does not tell whose member it is, so it fails only if all its namesakes do. */
function check(file, name, features = []) {
  const gaps = features.map(lacking);
  if (!gaps.length || gaps.some((gap) => !gap.length) || OPTIONAL.test(name)) return;
  console.error(`${file}: ${name} is missing from ${gaps[0].map((each) => `${each} ${FLOOR[each]}`).join(", ")}`);
  process.exitCode = 1;
}

function* sources(ending) {
  for (const file of readdirSync(assets, { recursive: true })) {
    if (file.endsWith(ending)) yield [file, readFileSync(join(assets, file), "utf8")];
  }
}

const types = byName([css.types], 3);
const selectors = byName([css.selectors], 1);
const named = { Function: types, PseudoClassSelector: selectors, PseudoElementSelector: selectors, Atrule: byName([css["at-rules"]], 1) };
for (const [file, text] of sources(".css")) {
  walk(parseStyles(text, { parseCustomProperty: true }), function (node) {
    const property = css.properties[this.declaration?.property ?? node.property];
    if (node.type === "Declaration") check(file, node.property, property && [property]);
    else if (node.type === "Identifier" && property?.[node.name]) check(file, OPTIONAL.test(this.declaration.property) ? this.declaration.property : node.name, [property[node.name]]);
    else if (node.type === "Dimension") check(file, node.unit, types.get(node.unit));
    else if (node.type === "Rule" && this.rule) check(file, "nesting", selectors.get("nesting"));
    else check(file, node.name, named[node.type]?.get(node.name));
  });
}

// Syntax newer than 2022's fails to parse. A name that is never declared or assigned is the browser's.
const members = byName([api, javascript.builtins], 2);
const [used, ours] = [[], new Set(NOT_THE_BROWSERS)];
for (const [file, text] of sources(".js")) {
  JSON.stringify(parseScript(text, { ecmaVersion: 2022, sourceType: "module" }), (_, node) => {
    ours.add(node?.key?.name).add(node?.id?.name).add(node?.left?.object?.type === "ThisExpression" && node.left.property.name);
    if (node?.type === "MemberExpression" && !node.computed) used.push([file, node.property.name]);
    if (node?.callee?.name) used.push([file, node.callee.name]);
    return node;
  });
}
for (const [file, name] of used) if (!ours.has(name)) check(file, name, members.get(name));
