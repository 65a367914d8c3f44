import globals from "globals";

export default [
  { languageOptions: { globals: { ...globals.browser, Bokeh: "readonly" } }, rules: { "no-undef": "error" } },
  { files: ["**/tiles.js"], languageOptions: { globals: { places: true, pixels: true, pictures: true } } },
];
