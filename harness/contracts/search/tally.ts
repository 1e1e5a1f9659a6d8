/** Counts how the calls to each function end, to say which functions the search never got through. */

import { type Entry, fullNameOf, keyOfEntry, signatureOf } from '../../../generators/contracts/abi.ts';
import type { Attempt } from './path.ts';

/** The selectors of `Error(string)` and `Panic(uint256)`, whose argument is the reason. Of other errors it is the name. */
const withReason = /^0x(08c379a0|4e487b71)/;
const mostReasons = 50;

export class Tally<S> {
  private readonly succeeded = new Set<string>();
  private readonly failures = new Map<string, Map<string, { example: Attempt<S>; times: number }>>();

  add(attempt: Attempt<S>): void {
    const entry = keyOfEntry(attempt.call.entry);
    const { status, data } = attempt.observation;
    if (status === 'return' && (attempt.recording.met.size > 0 || !attempt.call.to))
      this.succeeded.add(entry);
    if (this.succeeded.has(entry)) return void this.failures.delete(entry);
    const reasons = this.failures.get(entry) ?? new Map();
    const key = `${status} ${withReason.test(data) ? data : data.slice(0, 10)}`;
    const reason = reasons.get(key) ?? { example: attempt, times: 0 };
    reason.times++;
    if (reasons.size < mostReasons) this.failures.set(entry, reasons.set(key, reason));
  }

  neverSucceeded(
    entries: Entry[],
    describe: (attempt: Attempt<S>) => string,
  ): Record<string, string> | undefined {
    const rows = entries
      .filter((entry) => !this.succeeded.has(keyOfEntry(entry)))
      .map((entry) => {
        const [usual] = [...(this.failures.get(keyOfEntry(entry))?.values() ?? [])].sort(
          (a, b) => b.times - a.times,
        );
        const reason = usual ? `it mostly ends in ${describe(usual.example)}` : 'it was not called';
        return [signatureOf(fullNameOf(entry), entry.inputs), reason];
      });
    return rows.length > 0 ? Object.fromEntries(rows) : undefined;
  }
}
