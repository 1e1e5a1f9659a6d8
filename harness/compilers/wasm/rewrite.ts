/** Rewrites a compiler's WebAssembly into one that gives the same output sooner, and may count its blocks. */

import type { BlockTable } from '../../../reports/usage.ts';
import { addFreeLists, findAllocator } from './allocator.ts';
import { Writer } from './bytes.ts';
import { Invokers } from './exceptions.ts';
import type { Glue } from './glue.ts';
import { type FunctionType, WasmModule } from './module.ts';
import { codeOf, i32, noResult, op, pops, pushes, readImmediates } from './opcodes.ts';
import { Probes } from './probes.ts';

/** A constant on the operand stack, and where the instruction that pushed it stands in the output. */
interface Constant {
  value: number;
  start: number;
  end: number;
}

interface Pass {
  module: WasmModule;
  invokers: Invokers;
  /** Imports that a function of the module replaces. */
  inlined: Map<number, number>;
  probes?: Probes;
  out: Writer;
}

/** Follows the operand stack, to find the calls of `invoke_*` whose function pointer is a constant. */
function rewriteBody(body: Uint8Array, { module, invokers, inlined, probes, out }: Pass): Uint8Array {
  const reader = codeOf(body);
  out.length = 0;
  out.all(body.subarray(0, reader.position));
  const stack: (Constant | undefined)[] = [];
  const blocks = [{ height: 0, results: 0 }];
  const cutTo = (height: number): void => {
    // After a branch the stack may be asked for more than it holds.
    for (const floor = Math.max(height, blocks[blocks.length - 1]?.height ?? 0); stack.length > floor; )
      stack.pop();
  };
  let startsBlock = true;
  while (!reader.done) {
    const start = reader.position;
    const opcode = reader.byte();
    const operand = readImmediates(reader, opcode);
    if (startsBlock && opcode !== op.end && opcode !== op.else && opcode !== op.unreachable)
      probes?.write(out);
    startsBlock =
      opcode === op.loop || opcode === op.if || opcode === op.else || opcode === op.end || opcode === op.brIf;

    if (opcode === op.call || opcode === op.callIndirect) {
      const { parameters, results } =
        opcode === op.call ? module.typeOf(operand) : (module.types[operand] as FunctionType);
      const height = stack.length - parameters.length - Number(opcode === op.callIndirect);
      const isImport = opcode === op.call && operand < module.imports.length;
      const pointer = isImport && height >= (blocks.at(-1)?.height ?? 0) ? stack[height] : undefined;
      const direct = pointer && invokers.replacingDirectly(operand, pointer.value);
      if (pointer && direct) out.bytes.fill(op.nop, pointer.start, pointer.end);
      const callee = isImport ? (direct ?? invokers.replacing(operand) ?? inlined.get(operand)) : undefined;
      cutTo(height);
      if (results.length > 0) stack.push(undefined);
      if (callee !== undefined) {
        out.byte(op.call);
        out.unsigned(callee);
        continue;
      }
    }
    const written = out.length;
    for (let index = start; index < reader.position; index++) out.byte(body[index] as number);
    if (opcode === op.i32Const) {
      stack.push({ value: operand, start: written, end: out.length });
      probes?.noteConstant(operand);
      continue;
    }
    cutTo(stack.length - (pops[opcode] as number));
    if (pushes[opcode]) stack.push(undefined);
    if (opcode > op.return || opcode === op.nop) continue;
    if (opcode === op.block || opcode === op.loop || opcode === op.if)
      blocks.push({ height: stack.length, results: Number(operand !== noResult) });
    // A branch that is taken may carry the top value along.
    else if (opcode === op.brIf) stack.fill(undefined, -1);
    else cutTo(0);
    if (opcode === op.end && blocks.pop()?.results) stack.push(undefined);
  }
  probes?.endFunction();
  return out.written().slice();
}

/** Large copies go out to JavaScript, although WebAssembly has an instruction for them. */
function inlinedCopies(module: WasmModule, glue: Glue): Map<number, number> {
  const copy = [op.localGet, 0, op.localGet, 1, op.localGet, 2, op.bulk, 10, 0, 0];
  const inlined = new Map<number, number>();
  for (const [index, name] of module.imports.entries()) {
    if (!/^_+emscripten_memcpy_(js|big)$/.test(glue.imports.get(name) ?? '')) continue;
    const result = module.typeOf(index).results[0] === i32 ? [op.i32Const, 0] : [];
    inlined.set(
      index,
      module.addFunction(module.functionTypes[index] as number, [0, ...copy, ...result, op.end]),
    );
  }
  return inlined;
}

/** Throws `UnknownBuild`. With `coverage` it also gives the table of the blocks that it counts. */
export function rewrite(
  original: Uint8Array,
  glue: Glue,
  { coverage }: { coverage: boolean },
): { bytes: Uint8Array; table?: BlockTable } {
  const module = new WasmModule(original);
  const ownFunctions = module.bodies.length;
  const allocator = findAllocator(module, glue);
  const invokers = new Invokers(module, glue);
  const probes = coverage ? new Probes(module, invokers.stackPointer, allocator?.malloc) : undefined;
  const pass = { module, invokers, probes, inlined: inlinedCopies(module, glue), out: new Writer() };
  for (let index = 0; index < ownFunctions; index++) {
    // Which paths the allocator takes depends on earlier compilations, and says nothing about the compiler.
    const isAllocator = Object.values(allocator ?? {}).includes(index + module.imports.length);
    module.bodies[index] = rewriteBody(
      module.bodies[index] as Uint8Array,
      isAllocator ? { ...pass, probes: undefined } : pass,
    );
  }
  if (allocator) addFreeLists(module, allocator);
  return { bytes: module.toBytes(), table: probes?.table };
}
