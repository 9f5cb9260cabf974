/**
 * Names something that this device keeps for the service. Services behind one proxy share the browser's storage, so the
 * name includes the path that this one is served under.
 * @param {string} name
 */
export function storageKey(name) {
  const { pathname } = new URL(".", location.href);
  return `majorant${pathname === "/" ? "." : pathname}${name}`;
}
