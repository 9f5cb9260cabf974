/** Reads and builds a view's address, `#/plans/ID/VIEW?choices`. A copied address opens the same view. */

/** @returns {{plan: string | null, view: string, choices: URLSearchParams}} */
export function readAddress() {
  const [, plan, view, query] = /^#\/plans\/([^/?]+)\/?([^?]*)\??(.*)$/.exec(location.hash) ?? [];
  return { plan: plan ? decode(plan) : null, view: view || "gantt", choices: new URLSearchParams(query) };
}

/**
 * @param {string} plan
 * @param {string} view
 * @param {URLSearchParams} choices
 */
export function addressOf(plan, view = "gantt", choices = new URLSearchParams()) {
  const query = String(choices);
  return `#/plans/${encodeURIComponent(plan)}/${view}${query && `?${query}`}`;
}

/** @param {string} text */
function decode(text) {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}
