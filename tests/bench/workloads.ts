import { denoFolder } from "../../core/base/files/fs.ts";
import { assert, block, filesIn, type Project, sh, textOf } from "../support/project.ts";
import { DIRECT, NPM_COMMAND } from "./npm_install.ts";

/** Something to time, and the check that it did its work. */
export interface Contender {
  command: string[];
  check?(stdout: string): void;
  /** Returns the number of bytes that the command wrote. It is called before `check`. */
  size?(): number;
}

export interface Workload {
  name: string;
  /** What is compared. Default: time. */
  quantity?: "time" | "memory" | "size";
  /** The most that lp may take, as a multiple of the peer. */
  target?: number;
  peerName: string;
  /** A program without which the workload is left out. */
  needs?: string;
  /** Writes the files, and gives lp and its peer. A peer without a command is a fixed number of ms or MiB. */
  setUp(
    p: Project,
  ): Promise<[lp: Contender, peer: Contender | number]> | [lp: Contender, peer: Contender | number];
}

const range = (count: number) => Array.from({ length: count }, (_, i) => i);
const cram = { command: ["cram3", "--shell=/bin/bash", "peer.t"] };
const mkdocs = { command: ["mkdocs", "build", "-q", "-f", "peer.yml"] };
const lp = (...args: string[]) => [...DIRECT, ...args, "--quiet"];

/** `lp test`, whose report must have these outputs. */
const tested = (outputs: string[], ...flags: string[]): Contender => ({
  command: lp("test", "--json", ...flags),
  check: (stdout) =>
    assert.deepEqual(JSON.parse(stdout).blocks.map((b: { output: string }) => b.output), outputs),
});

const DEMO = [
  "echo Hello",
  "ls --color /",
  "seq 20",
  "uname -s",
  "printf '%s ' a b c; echo",
  "ls -l --color /usr",
  "head -5 /etc/os-release",
  "grep --color bash /etc/shells",
  "seq 200 | tail -3",
  "echo Done",
];

const pageName = (page: number) => `p${String(page).padStart(3, "0")}`;

/** Pages of `echo` blocks, for lp and for MkDocs, which gets the same pages with plain fences. */
export function writePages(p: Project, pages: number, blocks: number, folder = "docs") {
  for (const page of range(pages)) {
    const text = `# Page ${page}\n\n` +
      range(blocks).map((i) => `Step ${i}.\n\n` + sh(`echo out-$((${page}+0))-${i}`)).join("");
    p.write({
      [`${folder}/${pageName(page)}.md`]: text,
      [`peer/${pageName(page)}.md`]: text.replaceAll("bash lp", "bash"),
    });
  }
  p.write({
    "peer.yml":
      "site_name: peer\ndocs_dir: peer\nsite_dir: peer-site\ntheme: {name: material}\nmarkdown_extensions: [pymdownx.superfences]",
  });
  return range(pages).flatMap((page) => range(blocks).map((i) => `out-${page}-${i}`));
}

/** `lp build` into an empty folder, with no cache unless the flags use one. */
function built(p: Project, pages: number, blocks: number, folder = "docs", ...flags: string[]): Contender {
  const last = pages - 1;
  return {
    command: lp("build", folder, ...flags),
    check() {
      assert.ok(textOf(p.read(`site/${pageName(last)}/index.html`)).includes(`out-${last}-${blocks - 1}`));
      p.remove("site");
      if (!flags.length) { for (const file of p.list(folder)) if (file.endsWith(".lp.json")) p.remove(file); }
    },
  };
}

/** A bash loop per core that only starts 500 `bash -c`. */
const floor = (): Contender => {
  const cores = navigator.hardwareConcurrency;
  const loop = `for ((i = 0; i < ${Math.ceil(500 / cores)}; i++)); do bash -c "echo $i"; done`;
  return { command: ["bash", "-c", `${`{ ${loop}; } & `.repeat(cores)} wait`] };
};

/** 50 pages that each run Python, git and a compiler. Gives what `lp test --changed` is to report, by how many run. */
async function writeRealPages(p: Project) {
  Object.assign(p.env, { XDG_CACHE_HOME: p.at(".cache"), DENO_DIR: denoFolder() });
  for (const page of range(50)) {
    p.write({
      [`src/${page}.c`]: `#include <stdio.h>\nint main(void) { printf("%d\\n", ${page}); }`,
      [`docs/${pageName(page)}.md`]:
        block("bash lp scratch", `cc -O2 -o a $LP_PROJECT_ROOT/src/${page}.c && ./a`) +
        block("bash lp scratch", "git init -q && git add a && git status --short") +
        block("python lp:python", "import json, decimal", "print(sum(i * i for i in range(5_000_000)) % 7)"),
    });
  }
  p.write({ ".cache/.keep": "" });
  // lp hashes very new files on every run, so the benchmark waits until they are old enough.
  await new Promise((resolve) => setTimeout(resolve, 2100));
  return (pages: number, flags: string[], after = () => {}): Contender => ({
    command: lp("test", "--json", ...flags),
    check(stdout) {
      const ran = JSON.parse(stdout).blocks.filter(({ status }: { status: string }) => status === "ran");
      assert.equal(ran.length, 3 * pages);
      after();
    },
  });
}

/** lp and cram on the same files, all of which must pass. */
function againstCram(files: string[], shell: string): [Contender, Contender] {
  const check = (stdout: string) => {
    const blocks: { page: string; status: string }[] = JSON.parse(stdout).blocks;
    const ran = new Set(blocks.filter(({ status }) => status === "ran").map(({ page }) => page));
    assert.equal(ran.size, files.length);
  };
  return [{ command: lp("test", "--json", ...files), check }, {
    command: ["cram3", `--shell=${shell}`, ...files],
  }];
}

/** The `.t` files of a folder. They run where they are, and cram gets the default shell that they were written for. */
export const cramSuite = (folder: string): Workload => ({
  name: `The cram files in ${folder.split("/").slice(-2).join("/")}`,
  target: 0.8,
  peerName: "cram",
  setUp: () => againstCram(filesIn(folder).filter((file) => file.endsWith(".t")), "/bin/sh"),
});

/** `lp build` of one page with this many blocks. */
function longPage(p: Project, blocks: number) {
  writePages(p, 1, blocks, `of-${blocks}`);
  return built(p, 1, blocks, `of-${blocks}`);
}

const SCALE: Workload[] = [
  {
    name: "20 MB of coloured output, lp build",
    quantity: "memory",
    target: 1,
    peerName: "limit",
    setUp(p) {
      const line = (i: number) =>
        `\x1b[32mok\x1b[0m ${
          String(i).padStart(6)
        } \x1b[1;34msrc/module.ts\x1b[0m passed all of its checks in 12 ms, as it should have\n`;
      const count = Math.ceil(20e6 / line(0).length);
      p.write({ "log.txt": range(count).map(line).join(""), "docs/index.md": sh(`cat ${p.at("log.txt")}`) });
      const check = () => {
        assert.ok(p.read("site/index.html").includes(`ok</span> ${count - 1} <span`));
        p.remove("site");
        for (const file of p.list("docs")) if (file.endsWith(".lp.json")) p.remove(file);
      };
      return [{ command: lp("build"), check }, 300];
    },
  },
  {
    name: "The site's size at 2,000 pages",
    quantity: "size",
    target: 15,
    peerName: "200 pages",
    setUp(p) {
      const site = (pages: number): Contender => {
        writePages(p, pages, 1, `of-${pages}`);
        const size = () => p.list("site").reduce((sum, file) => sum + Deno.statSync(p.at(file)).size, 0);
        return { ...built(p, pages, 1, `of-${pages}`), size };
      };
      return [site(2000), site(200)];
    },
  },
  ...(["time", "memory"] as const).map((quantity): Workload => ({
    name: `10,000 blocks on one page, lp build, ${quantity}`,
    quantity,
    target: 11,
    peerName: "1,000 blocks",
    setUp: (p) => [longPage(p, 10_000), longPage(p, 1000)],
  })),
];

const CHANGED: Workload[] = [
  {
    name: "50 pages of real programs, first run under --changed",
    target: 1.3,
    peerName: "untraced",
    async setUp(p) {
      const running = await writeRealPages(p);
      return [running(50, ["--changed"], () => p.remove(".cache/lp")), running(50, [])];
    },
  },
  ...[0, 1].map((count): Workload => ({
    name: `The same under --changed, ${count ? "one input" : "nothing"} changed`,
    target: count ? undefined : 0.03,
    peerName: "full run",
    async setUp(p) {
      const running = await writeRealPages(p);
      const edit = () => void (count && p.edit("src/7.c", "}", " }"));
      await p.lp(["test", "--changed"]);
      edit();
      return [running(count, ["--changed"], edit), running(50, [])];
    },
  })),
  {
    name: "A sandboxed page of 5 s under --changed, nothing changed",
    target: 0.05,
    peerName: "full run",
    needs: "bwrap",
    async setUp(p) {
      Object.assign(p.env, { XDG_CACHE_HOME: p.at(".cache"), DENO_DIR: denoFolder() });
      p.write({
        ".cache/.keep": "",
        data: "a",
        "docs/index.md": block("bash lp sandbox", "sleep 5; cat data"),
      });
      const command = lp("test", "--json", "--changed");
      await p.run(command);
      const check = (stdout: string) => assert.equal(JSON.parse(stdout).blocks[0].status, "cached");
      return [{ command, check }, tested(["a"])];
    },
  },
];

export const WORKLOADS: Workload[] = [
  {
    name: "One block, lp test",
    target: 1.15,
    peerName: "cram",
    setUp: (
      p,
    ) => (p.write({ "docs/index.md": sh("echo a"), "peer.t": "  $ echo a\n  a\n" }), [tested(["a"]), cram]),
  },
  {
    name: "The same from a checkout, which has no bundle",
    peerName: "cram",
    setUp(p) {
      p.write({ "docs/index.md": sh("echo a"), "peer.t": "  $ echo a\n  a\n" });
      return [{ ...tested(["a"]), command: [...p.command(), "test", "--json", "--quiet"] }, cram];
    },
  },
  {
    name: "One block, through node_modules/.bin/lp",
    target: 1.25,
    peerName: "direct",
    setUp(p) {
      p.write({ "docs/index.md": sh("echo a") });
      const direct = tested(["a"]);
      return [{ ...direct, command: [NPM_COMMAND, "test", "--json", "--quiet"] }, direct];
    },
  },
  {
    name: "One block, lp build",
    target: 0.2,
    peerName: "MkDocs",
    setUp: (p) => (writePages(p, 1, 1), [built(p, 1, 1), mkdocs]),
  },
  {
    name: "50 pages of 10 blocks, lp test",
    target: 1.5,
    peerName: "floor",
    setUp: (p) => [tested(writePages(p, 50, 10)), floor()],
  },
  {
    name: "50 pages of 10 blocks, lp test --sandbox",
    target: 1.3,
    peerName: "without",
    needs: "bwrap",
    setUp(p) {
      const outputs = writePages(p, 50, 10);
      return [tested(outputs, "--sandbox"), tested(outputs)];
    },
  },
  {
    name: "50 pages of 10 blocks, lp build",
    target: 1.8,
    peerName: "floor",
    setUp: (p) => (writePages(p, 50, 10), [built(p, 50, 10), floor()]),
  },
  {
    name: "50 pages of 10 blocks, all cached, lp build",
    target: 0.2,
    peerName: "MkDocs",
    async setUp(p) {
      writePages(p, 50, 10);
      await p.build();
      p.remove("site");
      return [built(p, 50, 10, "docs", "--eval", "on_change"), mkdocs];
    },
  },
  {
    name: "200 statements in a session, lp test",
    target: 1.6,
    peerName: "cram",
    setUp(p) {
      p.write({
        "docs/index.md": block("bash lp session=s", ...range(200).map((i) => `echo ${i}`)),
        "peer.t": range(200).map((i) => `  $ echo ${i}\n  ${i}\n`).join(""),
      });
      return [tested([range(200).join("\n")]), cram];
    },
  },
  {
    name: "seq 100000 in a session, lp test",
    target: 0.6,
    peerName: "cram",
    setUp(p) {
      const lines = range(100_000).map((i) => i + 1);
      p.write({
        "docs/index.md": block("bash lp session=s", "seq 100000"),
        "peer.t": `  $ seq 100000\n  ${lines.join("\n  ")}\n`,
      });
      return [tested([lines.join("\n")]), cram];
    },
  },
  {
    name: "500 commands in 50 cram files",
    target: 1,
    peerName: "cram",
    setUp(p) {
      const files = range(50).map((page) => `${pageName(page)}.t`);
      for (const file of files) {
        p.write({ [file]: range(10).map((i) => `  $ echo ${file} ${i}\n  ${file} ${i}\n`).join("") });
      }
      return againstCram(files, "/bin/bash");
    },
  },
  {
    name: "A replay of ten commands, lp update",
    target: 0.1,
    peerName: "VHS",
    needs: "vhs",
    setUp(p) {
      p.write({
        "README.md": block("bash lp tty fmt=replay fn=demo", ...DEMO),
        "peer.tape": ["Output peer.gif", ...DEMO.flatMap((command) => [`Type "${command}"`, "Enter"])].join(
          "\n",
        ),
      });
      const check = () => {
        assert.ok(p.bytes("demo.svg").length < 100_000);
        assert.ok(DEMO.every((command) => textOf(p.read("demo.svg")).includes(command)));
        p.remove("demo.svg");
      };
      const vhs = { command: ["vhs", "--quiet", "peer.tape"], check: () => p.remove("peer.gif") };
      return [{ command: lp("update", "README.md"), check }, vhs];
    },
  },
  {
    name: "20 pages of sleep 0.5, --jobs 20",
    target: 1.5,
    peerName: "0.5 s",
    setUp(p) {
      for (const page of range(20)) p.write({ [`docs/${pageName(page)}.md`]: sh("sleep 0.5") });
      return [tested(range(20).map(() => ""), "--jobs", "20"), 500];
    },
  },
  ...["lp:python", "lp:python session=s", "lp:kernel"].map((header): Workload => ({
    name: `20 Python blocks in ${header}, lp build`,
    target: 0.25,
    peerName: "Quarto",
    needs: "quarto",
    setUp(p) {
      const page = (header: string) =>
        range(20).map((i) => `Step ${i}.\n\n` + block(header, `n = ${i}`, "print(f'out-0-{n}')")).join("");
      p.write({ [`docs/${pageName(0)}.md`]: page(`python ${header}`), "peer.qmd": page("{python}") });
      if (p.env.LP_PYTHON) p.env.QUARTO_PYTHON = p.env.LP_PYTHON;
      const quarto = {
        command: ["quarto", "render", "peer.qmd", "--to", "html", "--quiet", "--no-execute-daemon"],
        check: () => assert.ok(p.read("peer.html").includes("out-0-19")),
      };
      return [built(p, 1, 20), quarto];
    },
  })),
  {
    name: "200 docstrings in 20 files, lp test",
    target: 0.9,
    peerName: "pytest",
    needs: "pytest-3",
    setUp(p) {
      const documented = (i: number) =>
        `def add${i}(n):\n    """Adds.\n\n    >>> add${i}(1)\n    ${i + 1}\n    """\n    return n + ${i}\n`;
      p.write({ "pack/__init__.py": "" });
      for (const file of range(20)) {
        p.write({ [`pack/${pageName(file)}.py`]: range(10).map(documented).join("\n\n") });
      }
      const pytest = {
        command: ["pytest-3", "--doctest-modules", "-q", "pack"],
        check: (stdout: string) => assert.match(stdout, /200 passed/),
      };
      return [tested(range(200).map((i) => String(i % 10 + 1)), "--examples", "pack"), pytest];
    },
  },
  {
    name: "500 pages of 10 blocks, lp build",
    target: 11,
    peerName: "50 pages",
    setUp: (
      p,
    ) => (writePages(p, 500, 10), writePages(p, 50, 10, "few"), [built(p, 500, 10), built(p, 50, 10, "few")]),
  },
  {
    name: "200 JSDoc examples in 20 files, lp test",
    target: 0.05,
    peerName: "deno test --doc",
    setUp(p) {
      const files = range(20).map((file) => `src/${pageName(file)}.ts`);
      // Deno checks no result comments, so both get an assert call.
      const documented = (i: number) =>
        [
          ...["/**", " * @example", " * ```ts", ' * import assert from "node:assert";'],
          ...[` * assert.equal(add${i}(1), ${i + 1});`, " * ```", " */"],
          `export const add${i} = (n: number): number => n + ${i};\n`,
        ].join("\n");
      p.write({
        "deno.json": "{}",
        ...Object.fromEntries(files.map((file) => [file, range(10).map(documented).join("")])),
      });
      const check = (stdout: string) =>
        assert.equal(
          JSON.parse(stdout).blocks.filter(({ status }: { status: string }) => status === "ran").length,
          200,
        );
      return [{ command: lp("test", "--json", ...files), check }, {
        command: [Deno.execPath(), "test", "--doc", "--no-check", ...files],
        check: (stdout) => assert.match(stdout, /200 passed/),
      }];
    },
  },
  ...SCALE,
  ...CHANGED,
];
