import { createHash } from "node:crypto";
import { assert, scenario } from "../support/scenario.ts";

const PAGE = '`lp:drawio src="my shed.drawio" fn=img/shed.svg`\n';

/** A stand-in for draw.io Desktop, which wraps the source in an SVG. */
function withExporter(p, name = "drawio") {
  p.write({ "docs/my shed.drawio": "one" });
  p.program(
    name,
    `[ "$1" = --quiet ] && shift
    [ "$1 $3" = "--output --export" ] || exit 9
    echo >> ${p.at("runs")}; echo "<svg>$(cat "$4")</svg>" > "$2"`,
  );
}

scenario("a file is exported when its content changes, and not otherwise", async (p) => {
  withExporter(p);
  assert.match(await p.html(PAGE), /<img src="img\/shed.svg" alt="my shed">/);
  assert.equal(p.read("site/img/shed.svg"), "<svg>one</svg>\n");
  Deno.utimeSync(p.at("docs/my shed.drawio"), 1000, 1000);
  await p.build();
  assert.equal(p.runs("runs"), 1);

  p.write({ "docs/my shed.drawio": "two" });
  await p.build();
  assert.equal(p.read("site/img/shed.svg"), "<svg>two</svg>\n");
  p.remove("docs/img/shed.svg");
  await p.build();
  assert.equal(p.runs("runs"), 3);
  await p.build({ env: { drawio: "absent-exporter" } });
});

scenario("a stamp from docutools is valid while the source's bytes match, whatever its time", async (p) => {
  const stamp = JSON.stringify([1000.5, createHash("blake2b512").update("one\n").digest("hex")]);
  p.write({
    "docs/my shed.drawio": "one\r\n",
    "docs/img/shed.svg": "<svg>old</svg>",
    "docs/img/shed.svg.src": stamp,
  });
  await p.html(PAGE, { env: { drawio: "absent-exporter" } });
  assert.equal(p.read("docs/img/shed.svg.src"), stamp);
  withExporter(p);
  Deno.utimeSync(p.at("docs/my shed.drawio"), 1000, 1000);
  await p.build();
  assert.equal(p.runs("runs"), 1);
});

scenario("a stamp with an unknown hash is valid while the source's time matches", async (p) => {
  withExporter(p);
  p.write({ "docs/img/shed.svg": "<svg>old</svg>", "docs/img/shed.svg.src": '[1000.5, "0123"]' });
  Deno.utimeSync(p.at("docs/my shed.drawio"), 1000, 1000);
  await p.html(PAGE);
  assert.equal(p.runs("runs"), 0);
  Deno.utimeSync(p.at("docs/my shed.drawio"), 2000, 2000);
  await p.build();
  assert.equal(p.runs("runs"), 1);
});

scenario("the variable drawio names the program, with arguments", async (p) => {
  withExporter(p, "other");
  await p.refuse(PAGE, /"absent-exporter" was not found. Install draw.io/, {
    env: { drawio: "absent-exporter" },
  });
  await p.html(PAGE.replace(".svg", ".png"), { env: { drawio: "other --quiet" } });
  assert.equal(p.read("site/img/shed.png"), "<svg>one</svg>\n");
});

scenario(
  "Electron's switches come after the source, since draw.io takes the first unknown argument as its input",
  async (p) => {
    withExporter(p);
    p.program("wrapper", `echo "$@" > ${p.at("words")}; exec "$@"`);
    await p.html(PAGE, { env: { drawio: "wrapper drawio --no-sandbox --quiet --disable-gpu" } });
    assert.match(p.read("words"), /^drawio --quiet --output .*shed.drawio --no-sandbox --disable-gpu$/m);
  },
);

scenario("a failed export fails the block, and keeps the last image", async (p) => {
  withExporter(p);
  await p.html(PAGE);
  p.write({ "docs/my shed.drawio": "two" });
  p.program("drawio", 'echo half > "$2"; echo no display >&2; exit 3');
  await p.refuse(PAGE, /exited with 3\nno display/);
  p.program("drawio", "echo Export failed");
  await p.refuse(PAGE, /wrote no image\nExport failed/);
  p.program("drawio", "sleep 600");
  await p.refuse(PAGE.replace("fn=", "timeout=0.2 fn="), /"my shed.drawio": timed out after 0.2 s/);
  assert.equal(p.read("docs/img/shed.svg"), "<svg>one</svg>\n");
});

scenario("wrong parameters fail the block", async (p) => {
  withExporter(p);
  await p.refuse("`lp:drawio src=a.drawio`\n", /needs fn=/);
  await p.refuse("`lp:drawio src=a.drawio fn=a.svg`\n", /Cannot read "a.drawio"/);
  await p.refuse(PAGE.replace("img/", p.dir + "/"), /must be relative/);
  await p.refuse(PAGE.replace(".svg", ".md"), /ends in .svg/);
  assert.equal(p.runs("runs"), 0);
});
