/** Reads an activity's `uses`, whose entries a plan may write in several ways. */

/**
 * Returns the resources that can meet one entry: the only one, or those to choose from.
 * @param {Use} use
 */
export function optionsOf(use) {
  if (typeof use === "string") return [use];
  const options = use.resource ? [use.resource] : (use.one_of ?? []);
  return Array.isArray(options) ? options : Object.keys(options);
}

/**
 * Returns the durations that an entry gives to its machines.
 * @param {Use} use
 */
export function timesOf(use) {
  const options = typeof use === "object" && !Array.isArray(use.one_of) ? use.one_of : undefined;
  return new Map(Object.entries(options ?? {}).flatMap(([id, time]) => (time == null ? [] : [[id, time]])));
}

/**
 * @param {PlanActivity} activity
 * @param {string} resource
 */
export function amountHeld(activity, resource) {
  const use = activity.uses?.find((each) => optionsOf(each).includes(resource));
  return (typeof use === "object" && use.amount) || 1;
}

/**
 * Returns an entry with other options. Its amount and any other fields stay.
 * @param {Use} use
 * @param {[id: string, time: Duration | undefined][]} options
 * @returns {Exclude<Use, string>}
 */
export function withOptions(use, options) {
  const rest = { ...(typeof use === "object" && use), resource: undefined, one_of: undefined };
  if (options.some(([, time]) => time !== undefined)) {
    return { ...rest, one_of: Object.fromEntries(options.map(([id, time]) => [id, time ?? null])) };
  }
  return options.length > 1 ? { ...rest, one_of: options.map(([id]) => id) } : { ...rest, resource: options[0][0] };
}

/**
 * Returns all that an activity uses. A plan lists its contours apart, but an edit of `uses` has to name them.
 * @param {Plan} plan
 * @param {PlanActivity | undefined} activity
 * @returns {Use[]}
 */
export function usesOf(plan, activity) {
  const contours = (plan.contours ?? []).filter(({ activities }) => activity && activities.includes(activity.id));
  return [...(activity?.uses ?? []), ...contours.map(({ id }) => id)];
}
