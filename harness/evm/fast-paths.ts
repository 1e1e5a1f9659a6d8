/**
 * Shortcuts through ethereumjs's interpreter. As published, it analyses a contract's whole code on every
 * call and awaits every opcode. It offers no hook for either, so two of its methods are wrapped. Opcodes
 * and gas rules stay its own, and EVMs that did not ask are left as they were.
 */

import type { Common } from '@ethereumjs/common';
import type { EVMInterface, ExecResult } from '@ethereumjs/evm';
import { EnvironmentError } from '../io/errors.ts';

export type RunState = NonNullable<ExecResult['runState']>;
type Interpreter = RunState['interpreter'];
type Analysis = ReturnType<Interpreter['_getValidJumpDestinations']>;

/** By the rules of each EVM that asked, then by code. Deployed code is one object that never changes. */
const analyses = new WeakMap<Common, WeakMap<Uint8Array, Analysis>>();
const wrapped = new WeakSet<Interpreter>();

const listeners = new WeakMap<Common, ((state: RunState) => void) | undefined>();

/** Calls `listener` before each opcode, at a fraction of the cost of the library's `step` event. */
export function onEveryOpcode(common: Common, listener: ((state: RunState) => void) | undefined): void {
  if (listener && !analyses.has(common))
    throw new EnvironmentError('This release of @ethereumjs/evm cannot be traced. Install 10.1.');
  listeners.set(common, listener);
}

/** An EVM with these shortcuts emits no `step` event for most opcodes. */
export async function enableFastPaths(evm: EVMInterface): Promise<void> {
  // The interpreter's class is not exported; running STOP yields an instance.
  const { runState } = await evm.runCode({ code: Uint8Array.of(0) });
  if (!runState?.interpreter) return;
  const prototype: Interpreter = Object.getPrototypeOf(runState.interpreter);
  const { _getValidJumpDestinations, runStep, lookupOpInfo } = prototype;
  // Another release of the library may be built otherwise. It then runs at its own pace.
  if (![_getValidJumpDestinations, runStep, lookupOpInfo].every((method) => typeof method === 'function'))
    return;

  analyses.set(evm.common, new WeakMap());
  if (wrapped.has(prototype)) return;
  wrapped.add(prototype);
  keepAnalyses(prototype);
  runPlainOpcodesInOneStep(prototype);
}

function keepAnalyses(prototype: Interpreter): void {
  const analyse = prototype._getValidJumpDestinations;
  prototype._getValidJumpDestinations = function (code) {
    const known = analyses.get(internalsOf(this).common);
    const analysis = known?.get(code) ?? analyse.call(this, code);
    known?.set(code, analysis);
    return analysis;
  };
}

function runPlainOpcodesInOneStep(prototype: Interpreter): void {
  const runStep = prototype.runStep;
  prototype.runStep = function (first) {
    const { common, _runState: state } = internalsOf(this);
    const listener = listeners.get(common);
    listener?.(state);
    // Until the code is analysed there is no entry, and the caller must see each opcode to know when to.
    if (first === undefined || !analyses.has(common)) return runStep.call(this, first);

    for (let entry = first; ; entry = this.lookupOpInfo(state.opCode)) {
      const { dynamicGas, isAsync, isInvalid, feeBigInt } = entry.opcodeInfo;
      if (dynamicGas || isAsync || isInvalid || state.gasLeft < feeBigInt) return runStep.call(this, entry);
      state.gasLeft -= feeBigInt;
      state.programCounter++;
      entry.opHandler(state, common);
      const next = state.code[state.programCounter];
      if (next === undefined) return Promise.resolve();
      state.opCode = next;
      listener?.(state);
    }
  };
}

function internalsOf(interpreter: Interpreter) {
  return interpreter as unknown as { common: Common; _runState: RunState };
}
