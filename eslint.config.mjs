import js from "@eslint/js";
import globals from "globals";

export default [
  { ignores: ["target/", "tests/released/"] },
  js.configs.recommended,
  { languageOptions: { globals: { ...globals.browser, ...globals.node } }, rules: { eqeqeq: "error", "prefer-const": "error" } },
  // The compiler copies these functions into modules, which call them and define `sourceFile`.
  {
    files: ["src/js/support.js"],
    languageOptions: { globals: { sourceFile: "readonly" } },
    rules: { "no-unused-vars": ["error", { varsIgnorePattern: "^(outOfBounds|toInt|newNumbers|newArray)$" }] },
  },
];
