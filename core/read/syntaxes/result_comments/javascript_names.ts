/** Finds the names that a JavaScript statement declares, and those that it takes from outside. */

/** The fields that every node of Babel's syntax tree has. */
export interface SyntaxNode {
  type: string;
  start: number;
  end: number;
  // deno-lint-ignore no-explicit-any -- Each type of node has fields of its own.
  [field: string]: any;
}

/** The fields that hold types, or no nodes at all. */
const SKIPPED_FIELDS =
  /^(loc|extra|typeAnnotation|returnType|(superT|t)ype(Parameters|Arguments)|implements)$/;
const ONLY_TYPES = /^TS(Interface|TypeAlias)Declaration$|^TSDeclare|^TSIndexSignature$/;

export const isFunction = ({ type }: SyntaxNode): boolean =>
  /^(Function(Declaration|Expression)|ArrowFunctionExpression|(Object|Class|ClassPrivate)Method)$/.test(type);

export const isOnlyType = (node: SyntaxNode): boolean =>
  ONLY_TYPES.test(node.type) || node.declare || node.importKind === "type";

/** The nodes right below a node, each with the name of its field. Types are left out. */
export function childrenOf(node: SyntaxNode): [child: SyntaxNode, field: string][] {
  const children: [SyntaxNode, string][] = [];
  for (const field in node) {
    if (typeof node[field] !== "object" || SKIPPED_FIELDS.test(field)) continue;
    for (const child of Array.isArray(node[field]) ? node[field] : [node[field]]) {
      if (child?.type && !isOnlyType(child)) children.push([child, field]);
    }
  }
  return children;
}

/** Whether a node contains one that passes `test`. Nested functions are not searched. */
export function containsOwn(node: SyntaxNode, test: (node: SyntaxNode) => boolean): boolean {
  return test(node) || (!isFunction(node) && childrenOf(node).some(([child]) => containsOwn(child, test)));
}

/** The names that a declaration or a pattern binds. */
export function boundNames(node?: SyntaxNode | null): string[] {
  if (!node || isOnlyType(node)) return [];
  if (node.type === "Identifier") return [node.name];
  if (/^(VariableDeclarator|(Function|Class|TSEnum|TSModule)Declaration)$/.test(node.type)) {
    return boundNames(node.id);
  }
  if (node.type === "ImportDeclaration") {
    return (node.specifiers as SyntaxNode[]).filter((each) => !isOnlyType(each)).map(({ local }) =>
      local.name
    );
  }
  if (!/^(VariableDeclaration|ObjectProperty|RestElement|TSParameterProperty|\w+Pattern)$/.test(node.type)) {
    return [];
  }
  const parts: SyntaxNode[] = node.declarations ?? node.properties ?? node.elements ??
    [node.left ?? node.argument ?? node.parameter ?? node.value];
  return parts.flatMap(boundNames);
}

/** The names that a node declares with `var`, outside any function. */
export function variablesIn(node: SyntaxNode): string[] {
  if (node.type === "VariableDeclaration" && node.kind === "var") return boundNames(node);
  return isFunction(node) ? [] : childrenOf(node).flatMap(([child]) => variablesIn(child));
}

/** The names that are local to a node, if it opens a scope. */
function localNames(node: SyntaxNode): string[] {
  if (isFunction(node)) {
    return [node.id, ...node.params].flatMap(boundNames).concat(variablesIn(node.body), "arguments");
  }
  if (/^(BlockStatement|StaticBlock|TSModuleBlock)$/.test(node.type)) return node.body.flatMap(boundNames);
  if (node.type === "SwitchStatement") {
    return node.cases.flatMap(({ consequent }: SyntaxNode) => consequent.flatMap(boundNames));
  }
  if (node.type === "CatchClause") return boundNames(node.param);
  if (node.type === "ClassExpression") return boundNames(node.id);
  const head = node.type.startsWith("For") && (node.init ?? node.left);
  return head?.type === "VariableDeclaration" ? boundNames(head) : [];
}

const isMember = ({ type }: SyntaxNode): boolean => type.endsWith("MemberExpression");

/** The name at the start of `a.b[c]`. */
export function rootOf(node: SyntaxNode): string | undefined {
  return isMember(node) ? rootOf(node.object) : node.name;
}

export interface OuterNames {
  reads: string[];
  assigns: string[];
  changes: string[];
  members: [name: string, member: string][];
}

/** The names that a top-level statement uses without declaring them in an inner scope. */
export function outerNamesOf(statement: SyntaxNode): OuterNames {
  const [reads, assigns, changes] = [new Set<string>(), new Set<string>(), new Set<string>()];
  const members: OuterNames["members"] = [];
  const scopes: Set<string>[] = [];
  const isOuter = (name?: string): name is string => !!name && !scopes.some((scope) => scope.has(name));

  const noteWrite = (target: SyntaxNode): void => {
    for (const name of boundNames(target)) if (isOuter(name)) assigns.add(name);
    const root = isMember(target) ? rootOf(target) : undefined;
    if (isOuter(root)) changes.add(root);
  };

  /** @param isTarget Whether the node is a pattern that gets a value, and so is not read. */
  const visit = (node: SyntaxNode, isTarget: boolean): void => {
    if (node.type === "Identifier") return void (!isTarget && isOuter(node.name) && reads.add(node.name));
    if (/^(ImportDeclaration|MetaProperty|PrivateName)$/.test(node.type)) return;
    const locals = localNames(node);
    if (locals.length) scopes.push(new Set(locals));
    const isLoopTarget = /^For(In|Of)/.test(node.type) && node.left.type !== "VariableDeclaration";
    if (node.type === "AssignmentExpression" || isLoopTarget) noteWrite(node.left);
    if (node.type === "UpdateExpression") noteWrite(node.argument);
    if (isMember(node) && !node.computed && isOuter(node.object.name)) {
      members.push([node.object.name, node.property.name ?? ""]);
    }
    if (isOuter(node.callee?.name)) members.push([node.callee.name, "()"]);
    const isPattern = isTarget && !isMember(node);
    for (const [child, field] of childrenOf(node)) {
      if (field === "label" || (!node.computed && (field === "key" || field === "property"))) continue;
      const isAssigned = field === "left" && (node.operator === "=" || isLoopTarget);
      visit(child, isAssigned || field === "id" || (isPattern && field !== "right" && field !== "key"));
    }
    if (locals.length) scopes.pop();
  };
  visit(statement, false);
  return { reads: [...reads], assigns: [...assigns], changes: [...changes], members };
}
