/** One route of the API: what it takes, what it answers, and a command that calls it. */

import { h } from "../page/dom.js";
import { fieldList, prose, typeOf } from "./schemas.js";

/** @typedef {Operation & {method: string, path: string}} Route */

/** @param {Route} route */
export function methodBadge({ method }) {
  return h("span", { class: `method ${method}` }, method.toUpperCase());
}

/** @param {Route} route */
export function routeCard(route) {
  const { operationId, path, summary, description, parameters, requestBody, responses } = route;
  const replies = Object.entries(responses).map(([status, reply]) =>
    h(
      "div",
      {},
      h("dt", {}, h("span", { class: `badge ${Number(status) < 400 ? "good" : "plain"}` }, status)),
      h(
        "dd",
        {},
        prose(reply.description),
        mediaTypes(reply.content),
        reply.headers && h("div", { class: "type" }, `Headers: ${Object.keys(reply.headers).join(", ")}`),
      ),
    ),
  );
  return h(
    "article",
    { class: "card stack", id: operationId },
    h("h3", {}, summary),
    h("p", { class: "route" }, methodBadge(route), h("code", {}, path)),
    h("p", {}, prose(description)),
    h("pre", {}, command(route)),
    parameters?.length ? [h("h4", {}, "Parameters"), fieldList(parameters)] : null,
    requestBody && [h("h4", {}, "Body"), h("div", {}, prose(requestBody.description), mediaTypes(requestBody.content))],
    h(
      "details",
      {},
      h("summary", {}, `Replies: ${Object.keys(responses).join(", ")}`),
      h("dl", { class: "fields replies" }, replies),
    ),
  );
}

/** @param {MediaTypes} [content] */
function mediaTypes(content = {}) {
  return Object.entries(content).map(([type, { schema }]) => h("div", { class: "type" }, `${type}: `, typeOf(schema)));
}

/** @param {Route} route */
function command({ method, path, parameters, requestBody, security }) {
  /** @type {(placeholder: string, name: string) => string} */
  const example = (_, name) =>
    String(parameters?.find((each) => each.name === name)?.schema.examples?.[0] ?? name.toUpperCase());
  const url = new URL(`.${path.replace(/\{(\w+)\}/g, example)}`, location.href);
  const body = requestBody?.content["application/json"]?.example;
  const lines = [
    `curl ${method === "get" ? "" : `-X ${method.toUpperCase()} `}${url}`,
    security?.length && '-H "Authorization: Bearer $MAJORANT_TOKEN"',
    requestBody && `--json ${body ? `'${JSON.stringify(body).replaceAll("'", "'\\''")}'` : "@body.json"}`,
  ];
  return lines.filter(Boolean).join(" \\\n  ");
}
