/** Which entries of the known-bug list may explain a fault. Only an experiment, or a crash's cause, says that one does. */

import { atLeast, type Pipeline } from '../generators/dialect/targets.ts';
import { codeOf } from '../generators/syntax/observers.ts';
import type { Needs } from './advisories/needs.ts';
import { type CrashCause, causeOf, isMute } from './crashes.ts';
import { concernsBytecode, concernsCompilation, type FindingKind } from './kinds.ts';

export interface KnownBug {
  name: string;
  summary: string;
  /** Where it is on record. */
  source: string;
  introduced?: string;
  /** The first release without it; absent while the newest has it. */
  fixed?: string;
  /** For a bug whose fix is not released: the releases on which it was reproduced. */
  seenOn?: string[];
  /** By default all. */
  pipelines?: Pipeline[];
  /** By default a crash if there is a `crash`, and otherwise every wrong result of a call. */
  kinds?: FindingKind[];
  /** The cause of a crash: its file, its function, and text that its assertion holds. */
  crash?: Partial<Omit<CrashCause, 'line'>>;
  /** The step of the Yul optimiser that is at fault is one of these. */
  steps?: string[];
  /** The shrunk case has a feature from each of these lists. Empty for a crash whose cause says it all. */
  constructs: string[][];
  /** Its code has a word from each of these lists. That narrows a cause which other bugs could have too. */
  words?: string[][];
  /** What it takes to be in a user's contract. The official bugs have this, and the open ones that give wrong code. */
  needs?: Needs;
}

/** The entries whose reproducers are on no public record, with the names that stored findings may have for them. */
export const undisclosedBugs = [
  'StoreRemovedUnderDefaultSequence',
  'UnusedStoreEliminatorWithoutSsa',
  'RepeatedModifierBodyWrongViaIr',
  'CoderV1LiteralArgumentWrong',
  'ScopeExpressionSkipped',
  'NumberLiteralMisread',
  'NonPayableCreationAcceptsEther',
];

export interface Suspect {
  kind: FindingKind;
  caseKind?: string;
  features: string[];
  source: string;
  culprit?: string;
}

interface Wrong {
  version: string;
  pipeline: Pipeline;
  actual?: string;
}

function hasOneOfEach(lists: string[][], present: string[]): boolean {
  return lists.every((options) => options.some((option) => present.includes(option)));
}

/** Such an entry asks nothing of the program, so it fits a case of any size. */
export function goesByCause({ constructs, words, steps }: KnownBug): boolean {
  return constructs.length === 0 && !words && !steps;
}

export function showsConstruct(
  bug: KnownBug,
  { kind, caseKind, features, source, culprit = '' }: Suspect,
): boolean {
  const fitsKind = bug.kinds
    ? bug.kinds.includes(kind)
    : bug.crash === undefined
      ? !concernsBytecode(kind) &&
        !concernsCompilation(kind) &&
        kind !== 'engines-disagree' &&
        kind !== 'accepted-source' &&
        kind !== 'missing-stop'
      : kind === 'compiler-crash';
  const fitsStep = bug.steps?.some((step) => culprit.includes(` ${step} (`)) ?? true;
  // The features of a source that was not generated, or that crashes, may say too little. The step at fault, or the entry's words, then stand in.
  const saysLittle =
    features.length === 0 || caseKind === 'mutate' || (caseKind === 'table' && kind === 'compiler-crash');
  const hasStandIn =
    bug.steps !== undefined ||
    ((bug.crash !== undefined || concernsBytecode(kind)) && bug.words !== undefined);
  return (
    fitsKind &&
    fitsStep &&
    ((saysLittle && hasStandIn) || hasOneOfEach(bug.constructs, features)) &&
    (!bug.words || hasOneOfEach(bug.words, codeOf([{ content: source }]).split(' ')))
  );
}

/**
 * `unnamed`: all fits, but that does not single the crash out. The entry names a function and this release's message
 * does not, or the assertion has no words, and the function may hold many such.
 */
export function causeFits({ crash }: KnownBug, message: string): 'yes' | 'no' | 'unnamed' {
  const cause = causeOf(message);
  if (!crash || (crash.file && crash.file !== cause.file)) return 'no';
  // Older releases print nothing for an assertion without words.
  const saysSame =
    `${message}\n${cause.assertion}`.includes(crash.assertion ?? '') ||
    [crash.assertion ?? '', cause.assertion].every(isMute);
  if (!saysSame) return 'no';
  if (!crash.function || crash.function === cause.function)
    return isMute(cause.assertion) ? 'unnamed' : 'yes';
  return cause.function ? 'no' : 'unnamed';
}

export function affects(
  bug: KnownBug,
  kind: FindingKind,
  { version, pipeline, actual = '' }: Wrong,
): boolean {
  return (
    (!bug.introduced || atLeast(version, bug.introduced)) &&
    (!bug.fixed || !atLeast(version, bug.fixed)) &&
    (!bug.pipelines || bug.pipelines.includes(pipeline)) &&
    ((kind !== 'compiler-crash' && bug.constructs.length > 0) || causeFits(bug, actual) !== 'no')
  );
}

/** The entries that fit one wrong configuration of a fault, the most specific first. */
export function nominate(bugs: KnownBug[], suspect: Suspect, wrong: Wrong): KnownBug[] {
  return bugs
    .filter((bug) => showsConstruct(bug, suspect) && affects(bug, suspect.kind, wrong))
    .sort((a, b) => b.constructs.length - a.constructs.length);
}
