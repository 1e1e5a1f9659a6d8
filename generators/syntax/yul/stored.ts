/**
 * The common statements of inline assembly have a short form in `case.json`: one `name`, one `result`, a loop
 * that only has a `limit`, and `truncate` for the length of an array in memory. Finding ids are hashes of that text, so a statement that can have the short form does.
 */
import { isDeepStrictEqual } from 'node:util';
import { countingLoop, type YulExpression, type YulStatement } from './tree.ts';

type Json = Record<string, unknown>;

export function shortForm(node: YulStatement): object {
  if ((node.asm === 'let' || node.asm === 'set') && node.names.length === 1)
    return { asm: node.asm, name: node.names[0], value: node.value };
  if (node.asm === 'setPart' && node.part === 'memoryLength')
    return { asm: 'truncate', name: node.name, length: node.value };
  if (node.asm === 'function' && node.results.length <= 1) {
    const { asm, name, parameters, results, body } = node;
    return { asm, name, parameters, result: results[0], body };
  }
  if (node.asm !== 'for' || node.condition.yul !== 'opcode') return node;
  const [counter, limit] = node.condition.args;
  return counter?.yul === 'local' &&
    limit &&
    isDeepStrictEqual(node, countingLoop(counter.name, limit, node.body))
    ? { asm: 'for', name: counter.name, limit, body: node.body }
    : node;
}

/** Takes JSON that has not been checked yet, and gives JSON. */
export function longForm(json: unknown): unknown {
  if (typeof json !== 'object' || json === null) return json;
  const { name, result, limit, ...rest } = json as Json;
  if ((rest.asm === 'let' || rest.asm === 'set') && name !== undefined) return { ...rest, names: [name] };
  if (rest.asm === 'truncate') return { asm: 'setPart', name, part: 'memoryLength', value: rest.length };
  if (rest.asm === 'function' && !rest.results)
    return { ...rest, name, results: result === undefined ? [] : [result] };
  if (rest.asm !== 'for' || limit === undefined) return json;
  const loop = countingLoop(name as string, limit as YulExpression, []);
  const asJson = JSON.stringify(loop, (_, value) => (typeof value === 'bigint' ? `${value}` : value));
  return { ...JSON.parse(asJson), ...rest };
}
