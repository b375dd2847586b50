import js from "@eslint/js";
import globals from "globals";

export default [
  { ignores: ["target"] },
  js.configs.recommended,
  { ignores: ["scripts/*"], languageOptions: { globals: globals.browser } },
  { files: ["scripts/*.js"], languageOptions: { globals: globals.nodeBuiltin } },
];
