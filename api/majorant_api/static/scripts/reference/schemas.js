/** JSON Schemas as types and tables of fields. */

import { h } from "../page/dom.js";

/** @typedef {import("../page/dom.js").Child} Child */

/**
 * A description, with its `backticks` as code.
 * @param {string} [text]
 */
export function prose(text = "") {
  return text.split("`").map((part, i) => (i % 2 ? h("code", {}, part) : part));
}

/**
 * @param {Child[][]} parts
 * @param {string} separator
 */
function joined(parts, separator) {
  return parts.flatMap((part, i) => (i ? [separator, ...part] : part));
}

/** @param {Schema} schema */
function alternativesOf(schema) {
  return schema.properties ? undefined : (schema.oneOf ?? schema.anyOf);
}

/**
 * @param {Schema | boolean | undefined} schema
 * @returns {Child[]}
 */
export function typeOf(schema) {
  if (typeof schema !== "object") return ["any"];
  const name = schema.$ref?.split("/").at(-1);
  const alternatives = alternativesOf(schema);
  if (name) return [h("a", { href: `#schema-${name}` }, name)];
  if ("const" in schema) return [JSON.stringify(schema.const)];
  if (schema.enum) return [schema.enum.map((value) => JSON.stringify(value)).join(" | ")];
  if (alternatives) return joined(alternatives.map(typeOf), " | ");
  if (schema.allOf) return joined(schema.allOf.map(typeOf), " & ");
  if (schema.prefixItems) return ["[", ...joined(schema.prefixItems.map(typeOf), ", "), "]"];
  if (schema.items) return ["list of ", ...typeOf(schema.items)];
  if (schema.properties) return [`{${Object.keys(schema.properties).join(", ")}}`];
  if (typeof schema.additionalProperties === "object") return ["map to ", ...typeOf(schema.additionalProperties)];
  return [schema.format ?? [schema.type ?? "any"].flat().join(" | ")];
}

/** @param {Schema} schema */
function limitsOf({ default: fallback, minimum, maximum, maxLength, maxItems }) {
  const limits = [
    fallback != null && `default ${JSON.stringify(fallback)}`,
    minimum !== undefined && `at least ${minimum}`,
    maximum !== undefined && `at most ${maximum}`,
    maxLength !== undefined && `up to ${maxLength} characters`,
    maxItems !== undefined && `up to ${maxItems} items`,
  ].filter(Boolean);
  return limits.length > 0 && h("span", { class: "muted" }, ` (${limits.join(", ")})`);
}

/** @param {(Omit<Parameter, "in"> & {in?: string})[]} fields */
export function fieldList(fields) {
  const rows = fields.map(({ name, in: place, required, description, schema }) => {
    const remarks = [place, required && "required"].filter(Boolean).join(", ");
    return h(
      "div",
      {},
      h("dt", {}, h("code", {}, name), " ", h("span", { class: "muted" }, remarks)),
      h(
        "dd",
        {},
        h("div", { class: "type" }, typeOf(schema)),
        prose(description ?? schema.description),
        limitsOf(schema),
      ),
    );
  });
  return h("dl", { class: "fields" }, rows);
}

/**
 * @param {Schema} schema
 * @returns {Child[]}
 */
export function schemaBody(schema) {
  const { properties, required } = schema;
  const about = schema.description && h("p", {}, prose(schema.description));
  if (properties) {
    const fields = Object.entries(properties).map(([name, each]) => ({
      name,
      schema: each,
      required: required?.includes(name),
    }));
    return [about, fieldList(fields)];
  }
  const alternatives = alternativesOf(schema);
  if (!alternatives?.some((each) => each.properties)) {
    return [about, h("p", { class: "type" }, typeOf(schema), limitsOf(schema))];
  }
  const forms = alternatives.flatMap((each, i) => [
    h("h4", {}, each.title ?? (i ? "Or" : "Either")),
    ...schemaBody(each),
  ]);
  return [about, ...forms];
}
