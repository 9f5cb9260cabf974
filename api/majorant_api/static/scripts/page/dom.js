/** Builds all of the dashboard's DOM nodes. Strings become text nodes, so a name can never become markup. */

/** @typedef {Node | string | number | false | null | undefined} Child */
/** @typedef {(Child | Child[] | Child[][])[]} Children */
/** @typedef {Record<string, string | number | boolean | null | undefined | ((event: any) => unknown)>} Attributes */

/** @param {Children} children */
function nodes(children) {
  return children
    .flat(2)
    .flatMap((child) => (child == null || child === false ? [] : child instanceof Node ? child : String(child)));
}

/**
 * @template {HTMLElement | SVGElement} E
 * @param {E} element
 * @param {Attributes} attributes
 * @param {Children} children
 */
function build(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") element.addEventListener(name.slice("on".length), value);
    // The content security policy refuses a style attribute, and allows the same through the object model.
    else if (name === "style") element.style.cssText = String(value);
    else if (name.startsWith("aria-") && value != null) element.setAttribute(name, String(value));
    else if (value != null && value !== false) element.setAttribute(name, value === true ? "" : String(value));
  }
  element.append(...nodes(children));
  return element;
}

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Attributes} attributes
 * @param {Children} children
 */
export function h(tag, attributes = {}, ...children) {
  return build(document.createElement(tag), attributes, children);
}

/**
 * @template {keyof SVGElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {Attributes} attributes
 * @param {Children} children
 */
export function svg(tag, attributes = {}, ...children) {
  return build(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

/**
 * Replaces an element's children, unless they are the same. The focus passes to the new node with the same
 * `data-key`, or else to the nearest ancestor that can take it, so that a keyboard user keeps their place.
 * @param {Element} parent
 * @param {Children} children
 */
export function fill(parent, ...children) {
  const fresh = document.createDocumentFragment();
  const hadFocus = parent.contains(document.activeElement);
  const key = hadFocus && document.activeElement?.getAttribute("data-key");
  fresh.append(...nodes(children));
  const old = parent.childNodes;
  if (old.length === fresh.childNodes.length && [...old].every((node, i) => node.isEqualNode(fresh.childNodes[i]))) {
    return;
  }
  parent.replaceChildren(fresh);
  const twin = key && parent.querySelector(`[data-key="${CSS.escape(key)}"]:not(:disabled)`);
  const replacement = twin || (hadFocus && parent.closest("[tabindex]"));
  if (replacement instanceof HTMLElement || replacement instanceof SVGElement)
    replacement.focus({ preventScroll: true });
}

/**
 * @param {string} text
 * @param {number} length
 */
export function shorten(text, length) {
  return text.length > length ? `${text.slice(0, length - 1)}…` : text;
}
