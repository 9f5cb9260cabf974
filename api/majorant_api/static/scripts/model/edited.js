/** A what-if is answered with a schedule alone. The plan that goes with it is made here, as far as the views read it. */

const LISTS = /** @type {const} */ ({ activity: "activities", resource: "resources", calendar: "calendars" });

/**
 * @param {Plan} plan
 * @param {Update[]} updates
 * @returns {Plan}
 */
export function edited(plan, updates) {
  return updates.reduce(withUpdate, plan);
}

/**
 * @param {Plan} plan
 * @param {Update} update
 * @returns {Plan}
 */
function withUpdate(plan, update) {
  const { type, activity, resource } = update;
  const facts = plan.updates ?? [];
  if (type === "linked" || type === "unlinked") return relinked(plan, update);
  if (type === "retracted") {
    const gone = activity ? reportsOn(plan, String(activity)) : switchesOf(plan, String(resource)).slice(-1);
    return { ...plan, updates: facts.filter((fact) => !gone.includes(fact)) };
  }
  const kind = /** @type {const} */ (["activity", "resource", "calendar"]).find((each) => update[each]);
  if (!kind || !["added", "changed", "removed"].includes(type)) return { ...plan, updates: [...facts, update] };
  const subject = update[kind];
  /** @type {{id: string}[]} */
  const things = plan[LISTS[kind]] ?? [];
  const others = things.filter(({ id }) => id !== subject);
  const old = things.find(({ id }) => id === subject) ?? { id: subject };
  const fields = Object.entries({ ...old, ...update.set }).filter(([, value]) => value !== null);
  const made = type === "added" ? [subject] : type === "changed" ? [Object.fromEntries(fields)] : [];
  const place = things.findIndex(({ id }) => id === subject);
  const list = /** @type {unknown[]} */ (others).toSpliced(place < 0 ? others.length : place, 0, ...made);
  return { ...plan, [LISTS[kind]]: list };
}

/**
 * @param {Plan} plan
 * @param {Update} update
 * @returns {Plan}
 */
function relinked(plan, { type, from, to, link = "FS", lag }) {
  /** @param {WrittenLink} old */
  const isSame = (old) =>
    typeof old === "string" ? old === from && link === "FS" : old.activity === from && (old.type ?? "FS") === link;
  const added = type === "linked" ? [{ activity: String(from), type: link, lag }] : [];
  const activities = plan.activities.map((each) =>
    each.id === to ? { ...each, after: [...(each.after ?? []).filter((old) => !isSame(old)), ...added] } : each,
  );
  return { ...plan, activities };
}

/**
 * Returns the site's standing reports on an activity, oldest first.
 * @param {Plan} plan
 * @param {string} id
 */
export function reportsOn(plan, id) {
  return (plan.updates ?? []).filter(({ type, activity }) => activity === id && !/pinned|next/.test(type));
}

/**
 * Returns a resource's `down` and `up` reports.
 * @param {Plan} plan
 * @param {string} id
 */
export function switchesOf(plan, id) {
  return (plan.updates ?? []).filter(({ type, resource }) => resource === id && (type === "down" || type === "up"));
}

/** @param {string | {id: string} | undefined} subject an update names it by its id, or holds it whole if it is new */
export function idOf(subject = "") {
  return typeof subject === "string" ? subject : subject.id;
}
