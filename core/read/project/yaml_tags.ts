import {
  CORE_SCHEMA,
  defineMappingTag,
  defineScalarTag,
  defineSequenceTag,
  floatCoreTag,
  intCoreTag,
  mergeTag,
  type ScalarTagDefinition,
  type Schema,
} from "js-yaml";

const never = (): boolean => false;

/** Tags that lp has no use for, such as `!!python/name:…`, are passed over: their value is null. */
const FOREIGN_TAGS = ["!", "tag:yaml.org,2002:"].flatMap((prefix) => {
  const any = { matchByTagPrefix: true, identify: never, create: () => null };
  return [
    defineScalarTag(prefix, { ...any, resolve: () => null }),
    defineSequenceTag(prefix, { ...any, addItem: () => {} }),
    defineMappingTag(prefix, { ...any, addPair: () => "", has: never, keys: () => [], get: () => null }),
  ];
});

/**
 * Numbers keep their spelling, so that `asserts: 1.10` and `asserts: 007` look for those characters. A key that needs a
 * number converts the text later.
 */
const NUMBER_TAGS = [intCoreTag, floatCoreTag].map((tag): ScalarTagDefinition => ({
  ...tag,
  resolve(text, isExplicit, name) {
    const value = tag.resolve(text, isExplicit, name);
    return !isExplicit && typeof value === "number" && String(value) !== text ? text : value;
  },
}));

const SCHEMA = CORE_SCHEMA.withTags(mergeTag, NUMBER_TAGS, FOREIGN_TAGS);

/** The tags of a `mkdocs.yml`, with `!ENV NAME` and `!ENV [NAME, OTHER, default]`. */
export function schemaWith(env: Record<string, string>): Schema {
  const lookUp = (names: unknown[], fallback: unknown): unknown => {
    const name = names.map(String).find((name) => Object.hasOwn(env, name));
    return name === undefined ? fallback : SCHEMA.resolveImplicitScalarTag(env[name]).value;
  };
  return SCHEMA.withTags(
    defineScalarTag("!ENV", { identify: never, resolve: (name) => lookUp([name], null) }),
    defineSequenceTag<unknown[], unknown>("!ENV", {
      identify: never,
      create: () => [],
      addItem: (items, item) => void items.push(item),
      finalize: (items) => items.length > 1 ? lookUp(items.slice(0, -1), items.at(-1)) : lookUp(items, null),
    }),
  );
}
