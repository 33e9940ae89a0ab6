/** The file that `mod.ts` gives to the browser. Deno fetches a package for a text import only where it is literal. */
export { default as bundle } from "npm:@mermaid-js/tiny@12.4.0/dist/mermaid.tiny.js" with { type: "text" };
