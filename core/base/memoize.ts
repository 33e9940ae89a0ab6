/** The same function, but one that works only once for an argument that is frozen. */
export function memoizeIfFrozen<From extends object, To>(make: (from: From) => To): (from: From) => To {
  const made = new WeakMap<From, To>();
  return (from) =>
    made.get(from) ?? (Object.isFrozen(from) ? made.getOrInsertComputed(from, make) : make(from));
}
