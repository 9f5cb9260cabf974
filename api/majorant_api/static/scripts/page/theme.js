/** Light and dark. A change is announced as `themechange` on the window, for what is painted on a canvas. */

const root = document.documentElement;
let onScreen = root.dataset.theme ?? "light";

/** @param {string} theme */
function show(theme) {
  root.dataset.theme = theme;
  dispatchEvent(new Event("themechange"));
}

export function toggleTheme() {
  onScreen = onScreen === "dark" ? "light" : "dark";
  localStorage.setItem("majorant.theme", onScreen);
  show(onScreen);
}

addEventListener("beforeprint", () => show("light"));
addEventListener("afterprint", () => show(onScreen));
