/**
 * Wraps a function so that its result is cached for each frozen argument. Other arguments may change, and are not
 * cached.
 */
export function memoizeIfFrozen<From extends object, To>(make: (from: From) => To): (from: From) => To {
  const made = new WeakMap<From, To>();
  return (from) =>
    made.get(from) ?? (Object.isFrozen(from) ? made.getOrInsertComputed(from, make) : make(from));
}
