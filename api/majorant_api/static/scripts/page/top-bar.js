import { signOut } from "../service/token.js";
import { switchLanguage, words } from "../words/language.js";
import { iconButton } from "./controls.js";
import { h } from "./dom.js";
import { toggleTheme } from "./theme.js";

/**
 * The bar across the top of every page of the dashboard.
 * @param {Session | null} session
 * @param {import("./dom.js").Children} context what the page adds beside the product's name
 */
export function topBar(session, ...context) {
  const other = words.otherLanguage;
  return h(
    "header",
    { class: "top-bar" },
    h(
      "a",
      { class: "brand", href: "#/", "aria-label": `Majorant: ${words.plans}` },
      h("img", { src: "static/icon.svg", alt: "", width: 24, height: 24 }),
      h("span", {}, "Majorant"),
    ),
    h("div", { class: "context" }, ...context),
    h("a", { class: "button desktop-only", href: "docs" }, "API"),
    h("button", { type: "button", lang: other.code, title: other.name, onclick: switchLanguage }, other.short),
    iconButton("theme", words.switchTheme, toggleTheme),
    session?.name && session.role
      ? [
          h("span", { class: "who desktop-only" }, `${session.name} · ${words.roles[session.role]}`),
          h("button", { type: "button", onclick: signOut }, words.signOut),
        ]
      : null,
  );
}
