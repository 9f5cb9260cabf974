import js from "@eslint/js";
import globals from "globals";

const markupSinks = ["innerHTML", "outerHTML", "insertAdjacentHTML"];

export default [
  { ignores: ["**/vendor/", ".venv/", "build/", "dist/"] },
  {
    files: ["api/majorant_api/static/scripts/**/*.js"],
    languageOptions: { globals: { ...globals.browser, d3: "readonly" } },
    rules: {
      ...js.configs.recommended.rules,
      eqeqeq: ["error", "always", { null: "ignore" }],
      "no-console": "error",
      "no-shadow": "error",
      "no-var": "error",
      "prefer-const": "error",
      "no-restricted-properties": [
        "error",
        ...markupSinks.map((property) => ({ property, message: "Build nodes with h(), so that text stays text." })),
      ],
    },
  },
  {
    files: ["api/majorant_api/static/offline.js"],
    languageOptions: { globals: globals.serviceworker },
    rules: js.configs.recommended.rules,
  },
];
