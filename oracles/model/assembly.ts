/** Inline assembly. Unlike Solidity it evaluates arguments in a stated order: right to left. */
import type { YulExpression, YulStatement } from '../../generators/syntax/assembly.ts';
import type { ValueType } from '../../generators/syntax/types.ts';
import { variablePlace } from './access.ts';
import { accessMemory, calldata, halt } from './assembly-memory.ts';
import { numberOf } from './bytes.ts';
import { type Frame, spend, touch } from './machine.ts';
import { applyOpcode } from './opcodes.ts';
import { load, store } from './places.ts';
import { Unspecified } from './signals.ts';
import { loadWord, storeWord } from './slots.ts';
import { fromWord, toWord, type Value } from './values.ts';

interface Scope {
  frame: Frame;
  words: Map<string, bigint>;
  functions: Map<string, YulStatement<'function'>>;
  depth: number;
}

type Exit = YulStatement<'jump'>['keyword'] | undefined;

function defined<T>(value: T | undefined, name: string): T {
  if (value === undefined) throw new Error(`${name} is not defined in assembly`);
  return value;
}

function runOpcode(frame: Frame, { name }: YulExpression<'opcode'>, args: bigint[]): bigint {
  const [first = 0n, second = 0n] = args;
  const { account } = frame.context;
  switch (name) {
    case 'sload':
    case 'tload':
      if (account.opaque.has(first)) throw new Unspecified('assembly reads bits that are left open');
      return loadWord(frame, name === 'sload' ? 'storage' : 'transient', first);
    case 'sstore':
    case 'tstore':
      account.raw.add(first);
      storeWord(frame, name === 'sstore' ? 'storage' : 'transient', first, second);
      return 0n;
    case 'calldataload':
      return numberOf(calldata(frame, first, 32n));
    case 'calldatasize':
      return BigInt(calldata(frame).length / 2);
    case 'stop':
      throw halt(frame, '');
    case 'pop':
      return 0n;
    default:
      return applyOpcode(name, args);
  }
}

function callFunction(scope: Scope, name: string, args: bigint[]): bigint {
  const { parameters, result, body } = defined(scope.functions.get(name), name);
  if (scope.depth > 8) throw new Unspecified('calls nest too deeply');
  const words = new Map(parameters.map((parameter, index) => [parameter, defined(args[index], parameter)]));
  if (result) words.set(result, 0n);
  runBlock({ ...scope, words, depth: scope.depth + 1 }, body);
  return words.get(result ?? '') ?? 0n;
}

function compute(scope: Scope, node: YulExpression): bigint {
  const { machine } = scope.frame;
  spend(machine, 1);
  machine.trace?.executed.add(node);
  const value = meaning(scope, node);
  machine.trace?.values.set(node, value);
  return value;
}

function meaning(scope: Scope, node: YulExpression): bigint {
  const { frame } = scope;
  switch (node.yul) {
    case 'number':
      return node.value;
    case 'local':
      return defined(scope.words.get(node.name), node.name);
    case 'outer':
      return toWord(
        node.type as ValueType,
        load(frame, variablePlace(frame, node.name), node.type) as bigint,
      );
    case 'position': {
      const place = variablePlace(frame, node.name);
      return BigInt(defined('position' in place ? place.position[node.part] : undefined, node.name));
    }
    case 'opcode':
    case 'memory':
    case 'call': {
      const args = node.args
        .toReversed()
        .map((argument) => compute(scope, argument))
        .reverse();
      if (node.yul === 'call') return callFunction(scope, node.name, args);
      return node.yul === 'memory' ? accessMemory(frame, node, args) : runOpcode(frame, node, args);
    }
  }
}

function count(scope: Scope, node: YulStatement<'for'>): Exit {
  for (let index = 0n; index < compute(scope, node.limit); index++) {
    scope.words.set(node.name, index);
    const exit = runBlock(scope, node.body);
    if (exit === 'leave') return exit;
    if (exit === 'break') break;
  }
  return undefined;
}

function runStatement(scope: Scope, node: YulStatement): Exit {
  const { frame } = scope;
  frame.machine.trace?.executed.add(node);
  switch (node.asm) {
    case 'let':
    case 'set':
      scope.words.set(node.name, compute(scope, node.value));
      return undefined;
    case 'setOuter': {
      const value = fromWord(node.type as ValueType, compute(scope, node.value));
      store(frame, variablePlace(frame, node.name), node.type, value, node.type);
      return undefined;
    }
    case 'effect':
      compute(scope, node.value);
      return undefined;
    case 'if':
      return compute(scope, node.condition) === 0n ? undefined : runBlock(scope, node.body);
    case 'switch': {
      const value = compute(scope, node.value);
      return runBlock(
        scope,
        node.cases.find(({ match }) => match === value || match === undefined)?.body ?? [],
      );
    }
    case 'for':
      return count(scope, node);
    case 'jump':
      return node.keyword;
    case 'function':
      return undefined;
    case 'truncate': {
      const length = compute(scope, node.length);
      const list = defined(frame.locals.get(node.name), node.name)[0] as Value[];
      if (length > list.length) throw new Unspecified('assembly leaves its memory');
      touch(frame.machine, list, { write: true });
      list.length = Number(length);
      return undefined;
    }
  }
}

function runBlock(scope: Scope, body: YulStatement[]): Exit {
  for (const statement of body)
    if (statement.asm === 'function') scope.functions.set(statement.name, statement);
  for (const statement of body) {
    const exit = runStatement(scope, statement);
    if (exit) return exit;
  }
  return undefined;
}

export function runAssembly(frame: Frame, code: YulStatement[]): void {
  runBlock({ frame, words: new Map(), functions: new Map(), depth: 0 }, code);
}
