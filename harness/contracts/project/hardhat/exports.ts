/**
 * Works out what a JavaScript or TypeScript file exports, from its syntax tree. Nothing in it is run.
 *
 * Literals, variables, spreads, one-expression functions and relative imports are followed. Everything else gives an
 * `Unknown`, and so does whatever such code may change.
 */
import { statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, relative, resolve } from 'node:path';
import type * as Js from '@babel/types';
import { UsageError } from '../../../io/errors.ts';
import { readText } from '../../../io/user-files.ts';
import { memberOf, Table, Unknown, type Value } from './values.ts';

interface Scope {
  path: string;
  variables: Map<string, Value>;
  /** Shared by all files of one config. */
  reading: { root: string; modules: Map<string, Value>; callsLeft: number };
}

/** Ends recursion, and does so before the stack runs out. */
const mostCalls = 300;
const extensions = ['', '.ts', '.js', '.cjs', '.mjs', '.json', '/index.ts', '/index.js'];
const changingMethods = ['push', 'unshift', 'pop', 'shift', 'splice', 'forEach'];

function unknownAt(node: Js.Node, { path, reading }: Scope): Unknown {
  return new Unknown(`${relative(reading.root, path)}:${node.loc?.start.line}`);
}

function keyOf(key: Js.Node, { computed }: { computed?: boolean | null }, scope: Scope): string | undefined {
  const value = key.type === 'Identifier' && !computed ? key.name : valueOfNode(key, scope);
  return typeof value === 'string' || typeof value === 'number' ? String(value) : undefined;
}

function spreadInto(table: Table, value: Value): void {
  if (value instanceof Unknown) table.doubt = value;
  if (!(value instanceof Table)) return;
  table.doubt ??= value.doubt;
  for (const [key, each] of value.entries) {
    if (table.isList) table.push(each);
    else table.entries.set(key, each);
  }
}

function tableOf(node: Js.ObjectExpression | Js.ArrayExpression, scope: Scope): Table {
  const table = new Table({ isList: node.type === 'ArrayExpression' });
  for (const part of node.type === 'ArrayExpression' ? node.elements : node.properties) {
    if (part?.type === 'SpreadElement') spreadInto(table, valueOfNode(part.argument, scope));
    else if (part?.type === 'ObjectProperty' || part?.type === 'ObjectMethod') {
      const key = keyOf(part.key, part, scope);
      if (key === undefined) table.doubt = unknownAt(part, scope);
      else table.entries.set(key, valueOfNode(part.type === 'ObjectProperty' ? part.value : part, scope));
    } else table.push(part && valueOfNode(part, scope));
  }
  return table;
}

function binary(node: Js.BinaryExpression, scope: Scope): Value {
  const [a, b] = [valueOfNode(node.left, scope), valueOfNode(node.right, scope)];
  if (a instanceof Unknown || b instanceof Unknown) return unknownAt(node, scope);
  const results: Record<string, Value> = {
    '===': a === b,
    '!==': a !== b,
    ...(typeof a === 'string' && typeof b === 'string' && { '+': a + b }),
    ...(typeof a === 'number' &&
      typeof b === 'number' && { '+': a + b, '-': a - b, '*': a * b, '**': a ** b }),
  };
  return results[node.operator] ?? unknownAt(node, scope);
}

function functionOf(node: Js.Function, scope: Scope): Value {
  const { body } = node;
  const [first] = body.type === 'BlockStatement' ? body.body : [];
  const result = body.type !== 'BlockStatement' ? body : first?.type === 'ReturnStatement' && first.argument;
  return (args) => {
    if (scope.reading.callsLeft-- <= 0) return unknownAt(node, scope);
    const inner = { ...scope, variables: new Map(scope.variables) };
    for (const [index, parameter] of node.params.entries()) assign(parameter, args[index], inner);
    return result && !node.async ? valueOfNode(result, inner) : giveUp(body, inner);
  };
}

function call(node: Js.CallExpression, scope: Scope): Value {
  const { callee } = node;
  const args = node.arguments.map((each) => valueOfNode(each, scope));
  const [first, ...others] = args;
  const name = callee.type === 'Identifier' ? callee.name : undefined;
  if (name === 'require' && typeof first === 'string') return imported(first, node, scope);
  if (name === 'defineConfig') return first;
  if (callee.type === 'MemberExpression') {
    const method = keyOf(callee.property, callee, scope);
    const global = callee.object.type === 'Identifier' ? callee.object.name : undefined;
    if (global === 'console') return undefined;
    if (global === 'Object' && method === 'freeze') return first;
    if (global === 'Object' && method === 'assign' && first instanceof Table) {
      for (const other of others) spreadInto(first, other);
      return first;
    }
    const list = valueOfNode(callee.object, scope);
    if (list instanceof Table && list.isList && method === 'map' && typeof first === 'function') {
      const mapped = Object.assign(new Table({ isList: true }), { doubt: list.doubt });
      for (const each of list.entries.values()) mapped.push(first([each, mapped.entries.size]));
      return mapped;
    }
    if (list instanceof Table && list.isList && method === 'push') {
      for (const each of args) list.push(each);
      return list.entries.size;
    }
  }
  const called = callee.type === 'Identifier' ? valueOfNode(callee, scope) : undefined;
  return typeof called === 'function' ? called(args) : giveUp(node, scope);
}

function valueOfNode(node: Js.Node, scope: Scope): Value {
  switch (node.type) {
    case 'StringLiteral':
    case 'NumericLiteral':
    case 'BooleanLiteral':
      return node.value;
    case 'NullLiteral':
      return null;
    case 'TemplateLiteral': {
      const parts = node.expressions.map((each) => valueOfNode(each, scope));
      if (parts.some((part) => typeof part !== 'string' && typeof part !== 'number'))
        return unknownAt(node, scope);
      return node.quasis.map(({ value }, index) => `${value.cooked}${parts[index] ?? ''}`).join('');
    }
    case 'Identifier':
      return scope.variables.has(node.name) ? scope.variables.get(node.name) : unknownAt(node, scope);
    case 'ObjectExpression':
    case 'ArrayExpression':
      return tableOf(node, scope);
    case 'TSAsExpression':
    case 'TSSatisfiesExpression':
    case 'TSNonNullExpression':
    case 'TSTypeAssertion':
      return valueOfNode(node.expression, scope);
    case 'MemberExpression':
    case 'OptionalMemberExpression': {
      const [object, key] = [valueOfNode(node.object, scope), keyOf(node.property, node, scope)];
      const isKnown = key !== undefined && object instanceof Table && !(object.isList && key === 'length');
      return isKnown ? memberOf(object, key) : unknownAt(node, scope);
    }
    case 'ConditionalExpression': {
      const test = valueOfNode(node.test, scope);
      return test instanceof Unknown
        ? giveUp(node, scope)
        : valueOfNode(test ? node.consequent : node.alternate, scope);
    }
    case 'LogicalExpression': {
      const left = valueOfNode(node.left, scope);
      if (left instanceof Unknown) return giveUp(node, scope);
      const stops = { '&&': !left, '||': Boolean(left), '??': left !== undefined && left !== null };
      return stops[node.operator] ? left : valueOfNode(node.right, scope);
    }
    case 'UnaryExpression': {
      const value = valueOfNode(node.argument, scope);
      return node.operator === '!' && !(value instanceof Unknown) ? !value : giveUp(node, scope);
    }
    case 'BinaryExpression':
      return binary(node, scope);
    case 'AssignmentExpression':
      return assign(
        node.left,
        node.operator === '=' ? valueOfNode(node.right, scope) : unknownAt(node, scope),
        scope,
      );
    case 'ArrowFunctionExpression':
    case 'FunctionExpression':
    case 'FunctionDeclaration':
      return functionOf(node, scope);
    case 'CallExpression':
      return call(node, scope);
    default:
      return giveUp(node, scope);
  }
}

function assign(target: Js.Node, value: Value, scope: Scope): Value {
  if (target.type === 'Identifier') scope.variables.set(target.name, value);
  else if (target.type === 'AssignmentPattern')
    assign(target.left, value === undefined ? valueOfNode(target.right, scope) : value, scope);
  else if (target.type === 'MemberExpression') {
    const [table, key] = [valueOfNode(target.object, scope), keyOf(target.property, target, scope)];
    if (table instanceof Table && key !== undefined) table.entries.set(key, value);
    else if (table instanceof Table) table.doubt = unknownAt(target, scope);
  } else if (target.type === 'ObjectPattern') {
    for (const part of target.properties) {
      const key = part.type === 'ObjectProperty' ? keyOf(part.key, part, scope) : undefined;
      const member = key === undefined ? unknownAt(part, scope) : memberOf(value, key);
      assign(part.type === 'ObjectProperty' ? part.value : part.argument, member, scope);
    }
  }
  return value;
}

/** For code that is not followed: what it assigns to becomes unknown, and what it may change becomes doubtful. */
function giveUp(node: Js.Node, scope: Scope): Unknown {
  const unknown = unknownAt(node, scope);
  const doubt = (part: Js.Node): void => {
    const isReference = part.type === 'Identifier' || part.type === 'MemberExpression';
    const value = isReference ? valueOfNode(part, scope) : undefined;
    if (value instanceof Table) value.doubt = unknown;
  };
  if (node.type === 'AssignmentExpression') assign(node.left, unknown, scope);
  if (node.type === 'UpdateExpression' || (node.type === 'UnaryExpression' && node.operator === 'delete'))
    assign(node.argument, unknown, scope);
  if (node.type === 'ForOfStatement') doubt(node.right);
  if (node.type === 'CallExpression') {
    const { callee } = node;
    node.arguments.forEach(doubt);
    if (
      callee.type === 'MemberExpression' &&
      changingMethods.includes(keyOf(callee.property, callee, scope) ?? '')
    )
      doubt(callee.object);
  }
  for (const child of Object.values(node).flat())
    if (typeof (child as Partial<Js.Node> | null)?.type === 'string') giveUp(child as Js.Node, scope);
  return unknown;
}

function imported(specifier: string, node: Js.Node, scope: Scope): Value {
  const base = resolve(dirname(scope.path), specifier);
  const path = [...extensions.map((extension) => base + extension), base.replace(/js$/, 'ts')].find(
    (each) => specifier.startsWith('.') && /\.([cm]?[jt]s|json)$/.test(each) && isFile(each),
  );
  try {
    return path ? moduleAt(path, scope.reading) : unknownAt(node, scope);
  } catch (error) {
    if (error instanceof UsageError) return unknownAt(node, scope);
    throw error;
  }
}

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** A CommonJS module is its own default export. */
function defaultOf(module: Value): Value {
  return module instanceof Table && module.entries.has('default') ? module.entries.get('default') : module;
}

function follow(node: Js.Node, module: Table, scope: Scope): void {
  const exportAs = (name: string, value: Value): void => {
    const exports = module.entries.get('exports');
    if (exports instanceof Table) exports.entries.set(name, value);
  };
  const nameOf = (name: Js.Identifier | Js.StringLiteral): string =>
    'name' in name ? name.name : name.value;
  if (node.type === 'ExpressionStatement') valueOfNode(node.expression, scope);
  else if (node.type === 'VariableDeclaration')
    for (const { id, init } of node.declarations)
      assign(id, init ? valueOfNode(init, scope) : undefined, scope);
  else if (node.type === 'ImportDeclaration' && node.specifiers.length > 0) {
    const source = imported(node.source.value, node, scope);
    for (const each of node.specifiers) {
      const named = each.type === 'ImportSpecifier' ? memberOf(source, nameOf(each.imported)) : source;
      assign(each.local, each.type === 'ImportDefaultSpecifier' ? defaultOf(source) : named, scope);
    }
  } else if (node.type === 'ExportDefaultDeclaration')
    exportAs('default', valueOfNode(node.declaration, scope));
  else if (node.type === 'TSExportAssignment')
    module.entries.set('exports', valueOfNode(node.expression, scope));
  else if (node.type === 'ExportAllDeclaration') {
    const exports = module.entries.get('exports');
    if (exports instanceof Table) spreadInto(exports, imported(node.source.value, node, scope));
  } else if (node.type === 'ExportNamedDeclaration') {
    const { declaration, specifiers, source } = node;
    if (declaration) follow(declaration, module, scope);
    const declared = declaration?.type === 'VariableDeclaration' ? declaration.declarations : [];
    for (const { id } of declaration?.type === 'FunctionDeclaration' ? [declaration] : declared)
      if (id?.type === 'Identifier') exportAs(id.name, valueOfNode(id, scope));
    for (const each of specifiers.filter((specifier) => specifier.type === 'ExportSpecifier'))
      exportAs(
        nameOf(each.exported),
        source
          ? memberOf(imported(source.value, node, scope), nameOf(each.local))
          : valueOfNode(each.local, scope),
      );
  } else if (node.type !== 'FunctionDeclaration') giveUp(node, scope);
}

function statementsIn(path: string): Js.Statement[] {
  const text = readText(path);
  // Only Hardhat projects need the parser, and it is slow to load.
  const { parse }: typeof import('@babel/parser') = createRequire(import.meta.url)('@babel/parser');
  try {
    return parse(path.endsWith('.json') ? `module.exports = ${text}` : text, {
      sourceType: 'unambiguous',
      allowAwaitOutsideFunction: true,
      allowReturnOutsideFunction: true,
      attachComment: false,
      plugins: /\.[cm]?ts$/.test(path) ? ['typescript'] : [],
    }).program.body;
  } catch (error) {
    throw new UsageError(`${path} is not valid: ${(error as Error).message}`);
  }
}

function moduleAt(path: string, reading: Scope['reading']): Value {
  if (reading.modules.has(path)) return reading.modules.get(path);
  const statements = statementsIn(path);
  const [module, exports] = [new Table(), new Table()];
  module.entries.set('exports', exports);
  reading.modules.set(path, exports);
  const variables = new Map<string, Value>(Object.entries({ module, exports, undefined }));
  const scope = { path, variables, reading };
  for (const statement of statements) {
    const node = statement.type === 'ExportNamedDeclaration' ? statement.declaration : statement;
    if (node?.type === 'FunctionDeclaration' && node.id) assign(node.id, functionOf(node, scope), scope);
  }
  for (const statement of statements) follow(statement, module, scope);
  reading.modules.set(path, module.entries.get('exports'));
  return module.entries.get('exports');
}

export function defaultExportOf(path: string): Value {
  const value = defaultOf(moduleAt(path, { root: dirname(path), modules: new Map(), callsLeft: mostCalls }));
  return typeof value === 'function' ? new Unknown(relative(dirname(path), path)) : value;
}
