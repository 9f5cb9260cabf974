/** The user's language. Changing it reloads the page, whose address holds the view. */

import { english } from "./english.js";
import { russian } from "./russian.js";

const KEY = "majorant.language";
const wanted = [localStorage.getItem(KEY) ?? "", ...navigator.languages].find((tag) => /^(en|ru)\b/.test(tag));

export const words = wanted?.startsWith("ru") ? russian : english;

export function switchLanguage() {
  localStorage.setItem(KEY, words.otherLanguage.code);
  location.reload();
}
