/** The JSON schema of `lp.yml`, made from the tables of keys and parameters. */
import { CONFIG_KEYS, PERMISSIONS } from "./config.ts";
import { LENIENT_PARAMETERS, PARAMETERS } from "./parameters.ts";
import type { Params, Value } from "./value.ts";

/** Sample values of each JSON type. The schema allows a type if lp accepts one of its samples, so it is never too strict. */
const SAMPLES: Record<string, Value[]> = {
  string: ["1", "true", "any", "docutools", "[a, b]"],
  number: [1, 2],
  boolean: [true, false],
  array: [[], ["a", "b"], [1]],
  object: [{}],
};

interface ValueKind {
  wants: string;
  cast(value: Value): Value | undefined;
}

function propertyOf({ wants, cast }: ValueKind): Params {
  const types = Object.keys(SAMPLES).filter((type) =>
    SAMPLES[type].some((value) => cast(value) !== undefined)
  );
  // A key that takes one of a few words accepts no sample. lp also reads most numbers and booleans from strings.
  const takesText = !types.length || types.includes("number") || types.includes("boolean");
  return {
    description: `Takes ${wants}`,
    type: [...new Set([...types, ...takesText ? ["string"] : [], "null"])],
  };
}

const MODE: Params = {
  type: ["string", "object"],
  additionalProperties: false,
  properties: {
    from: { description: "A path or a URL", type: "string" },
    allow: {
      description: "Runs the plugin in a sandbox, with these permissions",
      type: ["object", "null"],
      additionalProperties: false,
      properties: Object.fromEntries(
        PERMISSIONS.map((
          name,
        ) => [name, { type: ["boolean", "string", "array"], items: { type: "string" } }]),
      ),
    },
  },
};

export function configSchema(): Params {
  const keys = Object.fromEntries(Object.entries(CONFIG_KEYS).map(([key, kind]) => [key, propertyOf(kind)]));
  // A plugin may use the name of a lenient parameter for a value of its own, so the schema gives those no type.
  const parameters = Object.fromEntries([
    ...Object.entries(PARAMETERS).map(([key, kind]) => [key, propertyOf(kind)]),
    ...Object.entries(LENIENT_PARAMETERS).map(([key, { wants }]) => [key, { description: `Takes ${wants}` }]),
  ]);
  const files = {
    description: "Globs, from the config's folder",
    type: ["string", "array"],
    items: { type: "string" },
  };
  const included = { type: ["string", "object"], required: ["files"], properties: { ...parameters, files } };
  return {
    $schema: "http://json-schema.org/draft-07/schema#",
    title: "lp.yml",
    type: ["object", "null"],
    additionalProperties: false,
    properties: {
      ...keys,
      jobs: { ...keys.jobs, minimum: 1, multipleOf: 1, pattern: "^0*[1-9][0-9]*$" },
      compat: { ...keys.compat, enum: ["docutools", null] },
      defaults: { ...keys.defaults, properties: parameters },
      include: {
        ...keys.include,
        ...included,
        type: ["array", ...included.type, "null"],
        items: included,
      },
      modes: { ...keys.modes, additionalProperties: MODE },
    },
  };
}
