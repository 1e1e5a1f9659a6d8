import { atLeast, type Pipeline } from '../generators/dialect/targets.ts';
import { concernsBytecode, type FindingKind } from './kinds.ts';

export interface KnownBug {
  name: string;
  summary: string;
  /** Where it is on record. */
  source: string;
  introduced?: string;
  /** The first release without it; absent while the newest has it. */
  fixed?: string;
  /** By default all. */
  pipelines?: Pipeline[];
  /** By default a crash if there is a `message`, and otherwise every wrong result of a call. */
  kinds?: FindingKind[];
  /** For a crash, text that its message holds. */
  message?: string;
  /** The shrunk case has a feature from each of these lists. */
  constructs: string[][];
}

export interface Evidence {
  kind: FindingKind;
  features: string[];
  wrong: { version: string; pipeline: Pipeline; actual?: string }[];
}

export function showsConstruct(bug: KnownBug, { kind, features }: Evidence): boolean {
  const fitsKind = bug.kinds
    ? bug.kinds.includes(kind)
    : !concernsBytecode(kind) && (kind === 'compiler-crash') === (bug.message !== undefined);
  return fitsKind && bug.constructs.every((options) => options.some((feature) => features.includes(feature)));
}

export function affects(
  bug: KnownBug,
  kind: FindingKind,
  { version, pipeline, actual = '' }: Evidence['wrong'][number],
): boolean {
  return (
    (!bug.introduced || atLeast(version, bug.introduced)) &&
    (!bug.fixed || !atLeast(version, bug.fixed)) &&
    (!bug.pipelines || bug.pipelines.includes(pipeline)) &&
    (kind !== 'compiler-crash' || actual.includes(bug.message ?? ''))
  );
}

/** The most specific entry that accounts for every wrong configuration. One that it leaves over is news. */
export function explain(bugs: KnownBug[], evidence: Evidence): KnownBug | undefined {
  return bugs
    .filter(
      (bug) =>
        showsConstruct(bug, evidence) && evidence.wrong.every((each) => affects(bug, evidence.kind, each)),
    )
    .sort((a, b) => b.constructs.length - a.constructs.length)[0];
}
