// Run from the project's root. Undefined names are left to the type check, which knows the browser and the libraries.
import js from "@eslint/js";

const translation = (name) => `CallExpression:matches([callee.name=${name}], [callee.property.name=${name}])`;
const forbidden = {
  [`${translation("/^trn?$/")}[arguments.0.type!=Literal]`]: "Write the message as one plain string, with {placeholders}.",
  [`${translation("trn")}[arguments.1.type!=Literal]`]: "Write the plural as one plain string, with {placeholders}.",
  "MemberExpression[property.name=/^(innerHTML|outerHTML|insertAdjacentHTML)$/]": "Names from the data must stay text: use turnout.element.",
};

export default [
  js.configs.recommended,
  { files: ["assets/js/**", "tests/scripts/types/*.js"], languageOptions: { sourceType: "script" }, rules: { "no-undef": "off", "no-implicit-globals": ["error", { lexicalBindings: true }] } },
  { files: ["tests/scripts/**"], languageOptions: { globals: { process: "readonly", URL: "readonly", URLSearchParams: "readonly" } } },
  {
    rules: {
      eqeqeq: ["error", "always", { null: "ignore" }],
      "no-eval": "error",
      "no-new-func": "error",
      "no-restricted-syntax": ["error", ...Object.entries(forbidden).map(([selector, message]) => ({ selector, message }))],
      "no-template-curly-in-string": "error",
      "no-unused-vars": ["error", { argsIgnorePattern: "^_", ignoreRestSiblings: true }],
      "no-var": "error",
      "prefer-const": "error",
    },
  },
];
