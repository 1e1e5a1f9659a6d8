import { atLeast, type Pipeline } from '../generators/dialect/targets.ts';
import { concernsBytecode, concernsCompilation, type FindingKind } from './kinds.ts';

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
    : bug.message === undefined
      ? !concernsBytecode(kind) && !concernsCompilation(kind) && kind !== 'engines-disagree'
      : kind === 'compiler-crash';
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

/**
 * Every wrong configuration needs an entry; one that is left over is news. A bug that has an entry
 * per pipeline or per series may need several, and then the one that covers most is named.
 */
export function explain(bugs: KnownBug[], evidence: Evidence): KnownBug | undefined {
  const { kind, wrong } = evidence;
  const candidates = bugs.filter((bug) => showsConstruct(bug, evidence));
  if (!wrong.every((each) => candidates.some((bug) => affects(bug, kind, each)))) return undefined;
  const covered = (bug: KnownBug): number => wrong.filter((each) => affects(bug, kind, each)).length;
  return candidates.sort((a, b) => covered(b) - covered(a) || b.constructs.length - a.constructs.length)[0];
}
