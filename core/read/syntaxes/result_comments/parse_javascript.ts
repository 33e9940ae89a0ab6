/** Finds the statements and comments of JavaScript or TypeScript, with Babel's parser. */
import { createContext, Script } from "node:vm";
import { parse, type ParserOptions } from "npm:@babel/parser@7.29.21";
import { messageOf } from "../../../base/problem.ts";
import type { ProgramStep } from "../../../model/result_comment_program.ts";
import {
  boundNames,
  childrenOf,
  containsOwn,
  isFunction,
  isOnlyType,
  outerNamesOf,
  rootOf,
  type SyntaxNode,
  variablesIn,
} from "./javascript_names.ts";
import {
  type CodeSite,
  type ParsedCode,
  type ParsedStep,
  type ParseFailure,
  syntaxFailure,
} from "./parsed_code_types.ts";

const TIME_LIMIT_SECONDS = 5;
const OPTIONS: ParserOptions = {
  sourceType: "script",
  allowImportExportEverywhere: true,
  allowAwaitOutsideFunction: true,
  allowUndeclaredExports: true,
  attachComment: false,
  createImportExpressions: true,
  createParenthesizedExpressions: true,
  errorRecovery: true,
};
/** The parser errors that are ignored, since an example may declare a name twice, and may be a module or a script. */
const TOLERATED = /^(VarRedeclaration|DuplicateExport|DuplicateDefaultExport|Import(Meta)?OutsideModule)$/;
const ASSERT_NAME = /^assert([A-Z]\w*)?$/;
const ASSERT_MODULE = /^(node:)?assert(\/strict)?$|^(jsr:)?@std\/assert\b/;

const awaitsIn = (node: SyntaxNode): boolean =>
  containsOwn(node, (each) => each.type === "AwaitExpression" || each.await || each.kind === "await using");

/** The expression inside any parentheses and `await`. */
function coreOf(node: SyntaxNode): SyntaxNode {
  if (node.type === "ParenthesizedExpression") return coreOf(node.expression);
  return node.type === "AwaitExpression" ? coreOf(node.argument) : node;
}

/** The statement inside an `export`. Undefined for an export that declares nothing. */
function withoutExport(node: SyntaxNode): SyntaxNode | undefined {
  if (!node.type.startsWith("Export")) return node;
  const { declaration } = node;
  return declaration?.type.endsWith("Declaration") && (declaration.id || declaration.declarations)
    ? declaration
    : undefined;
}

function importOf({ source, specifiers, attributes = [] }: SyntaxNode): ProgramStep["import"] {
  const nameOf = (node?: SyntaxNode): string => node?.name ?? node?.value;
  const names = (specifiers as SyntaxNode[]).filter((each) => !isOnlyType(each)).map((each) => ({
    local: each.local.name,
    exported: each.type === "ImportDefaultSpecifier" ? "default" : nameOf(each.imported),
  }));
  const pairs = (attributes as SyntaxNode[]).map(({ key, value }) => [nameOf(key), value.value]);
  return { from: source.value, names, attributes: pairs.length ? Object.fromEntries(pairs) : undefined };
}

function importKeywordsIn(node: SyntaxNode): number[] {
  const own = node.type === "ImportExpression" || node.meta?.name === "import" ? [node.start] : [];
  return own.concat(childrenOf(node).flatMap(([child]) => importKeywordsIn(child)));
}

function stepOf(node: SyntaxNode): ParsedStep {
  const variables = variablesIn(node);
  const isImport = node.type === "ImportDeclaration";
  return {
    start: node.start,
    end: node.end,
    ...outerNamesOf(node),
    defines: [...new Set([...boundNames(node), ...variables])],
    variables,
    importKeywords: importKeywordsIn(node).map((offset) => offset - node.start),
    awaits: awaitsIn(node),
    isHoisted: isImport || node.type === "FunctionDeclaration",
    import: isImport ? importOf(node) : undefined,
  };
}

/** The expression that gives a node its result. */
function expressionOf(node: SyntaxNode, parent?: SyntaxNode): SyntaxNode | undefined {
  if (node.type === "ExpressionStatement") return node.expression;
  if (node.type === "ReturnStatement") return node.argument;
  return node.type === "VariableDeclarator" && parent ? node.init : undefined;
}

function sitesOf(statements: readonly SyntaxNode[]): CodeSite[] {
  const importedAsserts = new Set(
    statements.filter((node) => node.type === "ImportDeclaration" && ASSERT_MODULE.test(node.source.value))
      .flatMap(boundNames),
  );
  const isAssertCall = (node: SyntaxNode): boolean => {
    const root = node.type === "CallExpression" && rootOf(node.callee) || "";
    return ASSERT_NAME.test(root) || importedAsserts.has(root) ||
      (root === "console" && node.callee.property?.name === "assert");
  };
  const isPrintCall = ({ type, callee }: SyntaxNode): boolean =>
    type === "CallExpression" &&
    (rootOf(callee) === "console" || /^std(out|err)$/.test(callee.object?.property?.name));

  const sites: CodeSite[] = [];
  type Surroundings = { step: number; isCaught?: boolean; isInDefinition?: boolean };
  const visit = (node: SyntaxNode, parent: SyntaxNode | undefined, around: Surroundings): void => {
    const { step, isCaught, isInDefinition } = around;
    const isAssertBody = parent?.type === "ArrowFunctionExpression" && isAssertCall(coreOf(node));
    const expression = isAssertBody ? node : expressionOf(node, parent);
    if (expression && !containsOwn(expression, ({ type }) => type === "YieldExpression")) {
      sites.push({
        start: node.type === "VariableDeclarator" && parent!.declarations[0] === node
          ? parent!.start
          : node.start,
        end: expression.end,
        step,
        expression: { start: expression.start, end: expression.end },
        awaits: awaitsIn(expression),
        isAssert: !isCaught && node.type !== "VariableDeclarator" && isAssertCall(coreOf(expression)),
        isPrint: isPrintCall(coreOf(expression)),
        isTopLevel: !parent || (parent === statements[step] && parent.declarations?.length === 1),
        isInDefinition,
      });
    } else if (!parent && !node.declarations?.at(-1).init) {
      sites.push({ start: node.start, end: node.end, step, isTopLevel: true });
    }
    const inner = {
      step,
      isCaught: isCaught || isAssertCall(node),
      isInDefinition: isInDefinition || (isFunction(node) && !node.type.endsWith("Expression")),
    };
    for (const [child, field] of childrenOf(node)) {
      visit(child, node, field === "block" && node.handler ? { ...inner, isCaught: true } : inner);
    }
  };
  for (const [step, statement] of statements.entries()) visit(statement, undefined, { step });
  return sites;
}

function outline(code: string, hasTypes: boolean): ParsedCode {
  const plugins: ParserOptions["plugins"] = ["explicitResourceManagement"];
  const file = parse(code, { ...OPTIONS, plugins: hasTypes ? [...plugins, "typescript"] : plugins });
  const error = file.errors?.find(({ reasonCode }) => !TOLERATED.test(reasonCode));
  if (error) throw error;
  const { body, directives } = file.program as unknown as SyntaxNode;
  // Babel takes a string at the top for a directive. In an example, it is an expression like any other.
  const strings = (directives as SyntaxNode[]).map((node) => ({
    ...node,
    type: "ExpressionStatement",
    expression: node.value,
  }));
  const statements = [...strings, ...body as SyntaxNode[]].flatMap((node) => withoutExport(node) ?? [])
    .filter((node) => !isOnlyType(node) && node.type !== "EmptyStatement");
  const has = (types: RegExp): boolean => (body as SyntaxNode[]).some(({ type }) => types.test(type));
  return {
    steps: statements.map(stepOf),
    sites: sitesOf(statements),
    comments: (file.comments ?? []).map(({ start, end }) => ({ start: start!, end: end! })),
    declares: has(/Declaration$/),
    isStrict: has(/^(Import|Export)/) || strings.some(({ expression }) => expression.value === "use strict"),
  };
}

const [script, context] = [new Script("work()"), createContext({})];

/**
 * Runs the parser with a time limit. TypeScript's grammar makes it backtrack, endlessly for some texts, and only
 * `node:vm` can interrupt that.
 */
function withinTimeLimit<T>(work: () => T): T {
  context.work = work;
  return script.runInContext(context, { timeout: TIME_LIMIT_SECONDS * 1000 });
}

export function parseJavaScript(code: string, hasTypes: boolean): ParsedCode | ParseFailure {
  try {
    return hasTypes ? withinTimeLimit(() => outline(code, true)) : outline(code, false);
  } catch (error) {
    const { pos } = error as { pos?: number };
    if (pos !== undefined) {
      const index = code.slice(0, pos).split("\n").length - 1;
      return syntaxFailure(messageOf(error).replace(/\.? \(\d+:\d+\)$/, ""), index);
    }
    if (error instanceof RangeError || /timed out/.test(messageOf(error))) {
      return syntaxFailure("it is nested too deeply");
    }
    throw error;
  }
}
