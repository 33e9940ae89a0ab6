import assert from "node:assert/strict";
import { parseLiteral } from "../../../core/model/parse_literal.ts";
import { misspellings } from "../../../core/model/parameters.ts";
import { parseParams } from "../../../core/read/header/parse_header.ts";

const names = { dir_repo: "/repo" };

const HEADERS: [string, unknown][] = [
  [`a=b n=3 f=1.5 flag text="two words" list=['x','y']`, {
    a: "b",
    n: 3,
    f: 1.5,
    flag: true,
    text: "two words",
    list: ["x", "y"],
  }],
  ["a=TRUE b=False c=-2 d=007 e=1.2.3", { a: true, b: false, c: -2, d: "007", e: "1.2.3" }],
  [`d={"a": [1, null], 'b': True}`, { d: { a: [1, null], b: true } }],
  ["expect= prompt=> x=a=b", { expect: "", prompt: ">", x: "a=b" }],
  ["asserts=1.10 title=2.0 session=1", { asserts: "1.10", title: "2.0", session: "1" }],
  ["asserts=[1.10, 'x']", { asserts: ["1.10", "x"] }],
  ["asserts=True", { asserts: "True" }],
  ["assert=a", { asserts: "a" }],
  ["a='b', n=3, flag=True, l=['x', 2], none=None", { a: "b", n: 3, flag: true, l: ["x", 2], none: null }],
  ["a = 'b'", { a: "b" }],
  [String.raw`body='a\nb', asserts='re:\bx\d'`, { body: "a\nb", asserts: String.raw`re:\bx\d` }],
  [String.raw`body="printf 'a\n' \"b\""`, { body: String.raw`printf 'a\n' "b"` }],
  ["timeout=3, cwd=/tmp", { timeout: 3, cwd: "/tmp" }],
  ["cwd=dir_repo # a remark", { cwd: "/repo" }],
  ["cwd=dir_repo/sub x='dir_repo'", { cwd: "/repo/sub", x: "dir_repo" }],
  ["session='p', cwd=dir_repo", { session: "p", cwd: "/repo" }],
  ["body=print(42) color=#fff", { body: "print(42)", color: "#fff" }],
  ["fmt=xtf exit=3 mask=A,B max_output=2MiB", {
    fmt: "xt_flat",
    exit: [3],
    mask: ["A", "B"],
    max_output: 2 << 20,
  }],
  [`rpl="['a', 'b']"`, { rpl: [["a", "b"]] }],
  ["rpl=['a','b']", { rpl: [["a", "b"]] }],
  ["expect=False addsrc=false", { expect: false, addsrc: 0 }],
  ["asserts=[ok]", { asserts: "[ok]" }],
  ["__proto__=1 constructor=2", JSON.parse('{"__proto__": 1, "constructor": 2}')],
];
for (const [header, params] of HEADERS) {
  Deno.test(`header: ${header}`, () => assert.deepEqual(parseParams(header, names), params));
}

const MISTAKES: [string, RegExp][] = [
  ["timeout=soon", /timeout="soon": expected a number of seconds/],
  ["fmt=xt_flatt", /Did you mean "xt_flat"/],
  ["asserts", /"asserts" needs a value/],
  ["a='open", /never closed/],
  ["list=['x', 'y'", /Cannot read the value of "list"/],
  ["a='b', c=os.system('x')", /not a literal/],
  ["=x", /Cannot read the parameter/],
  ["exit=300", /exit code/],
  ["rpl=a", /\[from, to\]/],
  ["silent=maybe", /true or false/],
  [`x=${"[".repeat(101)}${"]".repeat(101)}`, /limit of 100 levels/],
];
for (const [header, message] of MISTAKES) {
  Deno.test(`bad header: ${header.slice(0, 30)}`, () => assert.throws(() => parseParams(header), message));
}

Deno.test("slips of the finger are pointed out, and other words are not", () => {
  const meant = (key: string) => /mean "(\w+)"/.exec(misspellings({ [key]: 1 })[0])?.[1];
  assert.deepEqual(["sesion", "asserst", "timout", "cdw", "Session", "newsession"].map(meant), [
    "session",
    "asserts",
    "timeout",
    "cwd",
    "session",
    "new_session",
  ]);
  for (const key of ["port", "pdf", "host", "wip", "width", "fn", "code", "name"]) {
    assert.equal(meant(key), undefined, key);
  }
});

Deno.test("Python literals: joined strings, escapes, tuples and comments", () => {
  const text = String.raw`{'a': 'x' "y"
    'z', # why
    'b': ('\x1b\u00e9\101\q', r'\n', '''it's'''), 1: (2)}`;
  assert.deepEqual(parseLiteral(text), { a: "xyz", b: ["\x1béA\\q", "\\n", "it's"], 1: 2 });
  assert.deepEqual(parseLiteral(String.raw`["a\/b\\/"]`), ["a/b\\/"]);
});
