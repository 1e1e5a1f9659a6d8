/**
 * Emscripten sends every C++ call that may throw out to a JavaScript `invoke_*`, which makes the call inside a
 * JavaScript `try`. These functions do the same with WebAssembly's own `try`, without leaving it.
 */
import { UnknownBuild, unsigned } from './bytes.ts';
import type { Glue } from './glue.ts';
import { external, type FunctionType, type WasmModule } from './module.ts';
import { f32, f64, i32, i64, noResult, op, operandsOf } from './opcodes.ts';

/** The loader sets this global when JavaScript throws a C++ exception. Anything else, such as a stack overflow, goes on up. */
export const throwingExport = 'soldiff_throwing';

const zeros: Record<number, number[]> = {
  [i32]: [op.i32Const, 0],
  [i64]: [op.i64Const, 0],
  [f32]: [op.f32Const, ...Array(4).fill(0)],
  [f64]: [op.f64Const, ...Array(8).fill(0)],
};

export class Invokers {
  readonly stackPointer: number;
  private readonly module: WasmModule;
  private readonly throwing: number;
  private readonly caught: number;
  /** By the index of an `invoke_*` import: the function that replaces it, and the type of what it calls. */
  private readonly replacements = new Map<number, { index: number; calleeType?: number }>();
  private readonly direct = new Map<number, number>();

  constructor(module: WasmModule, glue: Glue) {
    this.module = module;
    const exported = (name: string): number => {
      const index = module.exports.get(glue.exports.get(name) ?? '');
      if (index === undefined) throw new UnknownBuild(`it does not export ${name}`);
      return index;
    };
    const [stackPointer, ...others] = operandsOf(module.bodyOf(exported('stackSave')), op.globalGet);
    if (stackPointer === undefined || others.length > 0)
      throw new UnknownBuild('its stack pointer is no global');
    this.stackPointer = stackPointer;
    this.throwing = module.addGlobal(0);
    module.addExport(throwingExport, external.global, this.throwing);
    this.caught = module.addFunction(module.typeIndex({ parameters: [i32], results: [] }), [
      0,
      ...[op.localGet, 0, op.globalSet, ...unsigned(stackPointer)],
      ...[op.i32Const, 0, op.globalSet, ...unsigned(this.throwing)],
      ...[op.i32Const, 1, op.i32Const, 0, op.call, ...unsigned(exported('_setThrew'))],
      op.end,
    ]);
    for (const [index, name] of module.imports.entries()) {
      const signature = /^invoke_(\w+)$/.exec(glue.imports.get(name) ?? '')?.[1];
      if (!signature) continue;
      const { parameters, results } = module.typeOf(index);
      const type = module.functionTypes[index] as number;
      // JavaScript gets a 64-bit value in two halves, which the exported `dynCall_*` puts together again.
      if (signature.includes('j')) {
        const call = [op.call, ...unsigned(exported(`dynCall_${signature}`))];
        this.replacements.set(index, { index: this.guarded(type, 0, call) });
        continue;
      }
      const calleeType = module.typeIndex({ parameters: parameters.slice(1), results });
      const call = [op.localGet, 0, op.callIndirect, ...unsigned(calleeType), 0];
      this.replacements.set(index, { index: this.guarded(type, 1, call), calleeType });
    }
    if (this.replacements.size === 0) throw new UnknownBuild('it has no invoke functions');
  }

  /** What to call in place of an import, with the same arguments. */
  replacing(callee: number): number | undefined {
    return this.replacements.get(callee)?.index;
  }

  /** What to call in place of an import whose function pointer is a constant, without that argument. */
  replacingDirectly(callee: number, pointer: number): number | undefined {
    const target = this.module.table.get(pointer);
    const type = this.replacements.get(callee)?.calleeType;
    if (target === undefined || type === undefined || this.module.functionTypes[target] !== type)
      return undefined;
    const index = this.direct.get(target) ?? this.guarded(type, 0, [op.call, ...unsigned(target)]);
    this.direct.set(target, index);
    return index;
  }

  /** A function that passes its parameters from `first` on to `call`, and catches what C++ throws. */
  private guarded(type: number, first: number, call: number[]): number {
    const {
      parameters,
      results: [result],
    } = this.module.types[type] as FunctionType;
    const saved = unsigned(parameters.length);
    return this.module.addFunction(type, [
      ...[1, 1, i32],
      ...[op.globalGet, ...unsigned(this.stackPointer), op.localSet, ...saved],
      ...[op.try, result ?? noResult],
      ...parameters.flatMap((_, index) => (index < first ? [] : [op.localGet, ...unsigned(index)])),
      ...call,
      op.catchAll,
      ...[op.globalGet, ...unsigned(this.throwing), op.i32Eqz, op.if, noResult, op.rethrow, 1, op.end],
      ...[op.localGet, ...saved, op.call, ...unsigned(this.caught)],
      ...(result === undefined ? [] : (zeros[result] as number[])),
      ...[op.end, op.end],
    ]);
  }
}
