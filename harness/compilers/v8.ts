/** The flags that soldiff sets for V8. They hold for the whole process, and stored machine code is bound to them. */
import { setFlagsFromString } from 'node:v8';

const v8Release = Number.parseInt(process.versions.v8, 10);
/** Whether V8's own functions for storing machine code were tried on this release. */
export const storesMachineCode = v8Release <= 12;

export function tuneV8(): void {
  // V8 before 12 optimises so eagerly that a short run spends more on that than it gains.
  if (v8Release < 12)
    setFlagsFromString('--wasm-tiering-budget=13000000 --wasm-lazy-validation --interrupt-budget=1500000');
  // Freeing a compiler needs the collector. Setting that flag later would outdate the stored code.
  if (storesMachineCode) setFlagsFromString('--allow-natives-syntax --expose-gc');
}
