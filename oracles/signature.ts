import type { FindingKind } from './kinds.ts';

/** What goes wrong, as far as it must stay the same while a case shrinks. */
export interface Symptom {
  kind: FindingKind;
  /** For a crash, which one. */
  detail?: string;
}

/** A symptom, with the configurations that show it and those that were judged and do not. */
export interface Signature extends Symptom {
  wrong: string[];
  right: string[];
}

/** The part of a crash message that does not depend on the program. */
export function crashDetail(message: string): string {
  const lines = message.split('\n').slice(0, 4).join(' ');
  return lines
    .replace(/\b(0x[0-9a-f]+|[A-Za-z_]*\d\w*)/g, '#')
    .replace(/\s+/g, ' ')
    .slice(0, 200);
}

/** A wrong wrap is a wrong value in a call that wrapped, and the wrap may turn out not to matter. */
export function symptomKey({ kind, detail = '' }: Symptom): string {
  return `${kind === 'wrong-wrap' ? 'wrong-value' : kind} ${detail}`;
}
