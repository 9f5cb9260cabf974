/** The API reference, drawn from the service's own OpenAPI document. Like that document, it is in English. */

import { iconButton } from "../page/controls.js";
import { h } from "../page/dom.js";
import { icon } from "../page/icons.js";
import { toggleTheme } from "../page/theme.js";
import { methodBadge, routeCard } from "./operations.js";
import { prose, schemaBody } from "./schemas.js";

/** @typedef {{title: string, about?: string, entries: {link: HTMLElement, card: HTMLElement}[]}} Chapter */

/**
 * @param {OpenApi} api
 * @returns {Chapter[]}
 */
function chaptersOf({ tags, paths, components }) {
  const routes = Object.entries(paths).flatMap(([path, methods]) =>
    Object.entries(methods).map(([method, operation]) => ({ ...operation, method, path })),
  );
  const byTag = tags.map(({ name, description }) => ({
    title: name,
    about: description,
    entries: routes
      .filter((route) => route.tags.includes(name))
      .map((route) => ({
        link: h(
          "a",
          { href: `#${route.operationId}`, title: route.summary },
          methodBadge(route),
          route.path.replace(/\{\w+\}/g, "{id}"),
        ),
        card: routeCard(route),
      })),
  }));
  const schemas = Object.keys(components.schemas)
    .sort()
    .map((name) => ({
      link: h("a", { href: `#schema-${name}` }, name),
      card: h(
        "article",
        { class: "card stack", id: `schema-${name}` },
        h("h3", {}, name),
        schemaBody(components.schemas[name]),
      ),
    }));
  return [...byTag, { title: "Schemas", entries: schemas }];
}

/** @param {OpenApi} api */
function reference(api) {
  const chapters = chaptersOf(api).map(({ title, about, entries }) => ({
    entries,
    index: h(
      "div",
      {},
      h("strong", {}, title),
      entries.map(({ link }) => link),
    ),
    body: h(
      "section",
      { class: "stack" },
      h("h2", {}, title),
      h("p", { class: "muted" }, prose(about)),
      entries.map(({ card }) => card),
    ),
  }));

  /** @param {string} text */
  function filter(text) {
    for (const { entries, index, body } of chapters) {
      for (const { link, card } of entries) link.hidden = card.hidden = !card.textContent?.toLowerCase().includes(text);
      index.hidden = body.hidden = entries.every(({ card }) => card.hidden);
    }
  }

  const search = h("input", { type: "search", placeholder: "Filter", "aria-label": "Filter" });
  search.addEventListener("input", () => filter(search.value.trim().toLowerCase()));
  // A link may lead to a schema that the filter hides.
  addEventListener("hashchange", () => {
    if (document.getElementById(location.hash.slice(1))?.hidden) filter((search.value = ""));
    showTarget();
  });
  const access = Object.values(api.components.securitySchemes ?? {}).map(({ description }) =>
    h("p", {}, h("strong", {}, "Bearer token. "), prose(description)),
  );
  const introduction = [
    h("h1", {}, `${api.info.title} API ${api.info.version}`),
    h("p", {}, prose(api.info.description)),
    access,
  ];
  return h(
    "div",
    { class: "reference" },
    h(
      "nav",
      { class: "stack", "aria-label": "Contents" },
      h("div", { class: "search" }, icon("search"), search),
      chapters.map(({ index }) => index),
    ),
    h(
      "main",
      { class: "stack wide" },
      h("div", { class: "stack" }, ...introduction),
      chapters.map(({ body }) => body),
    ),
  );
}

function showTarget() {
  document.getElementById(location.hash.slice(1))?.scrollIntoView();
}

document.body.replaceChildren(
  h(
    "header",
    { class: "top-bar" },
    h(
      "a",
      { class: "brand", href: "./" },
      h("img", { src: "static/icon.svg", alt: "", width: 24, height: 24 }),
      "Majorant",
    ),
    h("div", { class: "context" }, h("span", { class: "muted desktop-only" }, "API reference")),
    h("a", { class: "button", href: "openapi.json" }, "openapi.json"),
    iconButton("theme", "Light or dark", toggleTheme),
  ),
);
const described = await fetch("openapi.json").then(
  (response) => (response.ok ? response.json() : null),
  () => null,
);
document.body.append(
  described
    ? reference(described)
    : h("main", { class: "empty" }, "The service did not send openapi.json. Reload to try again."),
);
showTarget();
