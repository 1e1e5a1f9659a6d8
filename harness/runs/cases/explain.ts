/**
 * Decides whether a known bug explains a fault. Versions and constructs only nominate an entry. A crash is then
 * known by its cause, and anything else by an experiment on another release. docs/known-bugs.md has the rules.
 */

import { atLeast, isRelease, isSameSeries, versionRank } from '../../../generators/dialect/targets.ts';
import { crashOnOneInput, crashSite } from '../../../oracles/crashes.ts';
import { concernsCompilation } from '../../../oracles/kinds.ts';
import { causeFits, goesByCause, type KnownBug, nominate } from '../../../oracles/known-bugs.ts';
import { isSameFault, shows } from '../../../oracles/signature.ts';
import { firstFault, isRight } from '../../../oracles/verdict.ts';
import {
  type Draft,
  type Experiment,
  isShrunk,
  type Result,
  resultName,
  wrongResults,
} from '../../../reports/finding.ts';
import { resultOf, wrongResultsOf } from '../../../reports/results.ts';
import { bundledVersion } from '../../compilers/bundled.ts';
import { knownBugs } from '../../kinds/common/known-bugs.ts';
import { kindNamed } from '../../kinds/registry.ts';
import type { CaseRunner, FailingCase } from './case-runner.ts';

export type Support = 'confirmed' | 'unconfirmed' | 'refuted';

/** The release whose faults a local build may share: that of its own version, or else the newest. */
export function twinOf({ version }: Result): string {
  return atLeast(bundledVersion, version) ? version : bundledVersion;
}

/** The experiments on one fault. */
export class Experimenter {
  readonly experiments: Experiment[] = [];
  private readonly runner: CaseRunner;
  private readonly failingCase: FailingCase;
  private readonly calls: string[];

  constructor(runner: CaseRunner, failingCase: FailingCase, calls: string[]) {
    this.runner = runner;
    this.failingCase = failingCase;
    this.calls = calls;
  }

  async supportFor(bug: KnownBug, wrong: Result): Promise<Support> {
    if (bug.constructs.length === 0) return (await this.hasCause(bug, wrong)) ? 'confirmed' : 'refuted';
    // A local build may have any fault at all, so it is excused only for what a release does too.
    const release = isRelease(wrong.compiler) ? wrong.version : twinOf(wrong);
    if (!isRelease(wrong.compiler) && (await this.run(bug.name, 'twin', release, wrong)) !== 'same')
      return 'refuted';
    if (bug.seenOn)
      return this.onAffected(
        bug.name,
        bug.seenOn.filter((each) => each !== release),
        wrong,
      );
    const outcome = await this.run(bug.name, 'fix', bug.fixed as string, wrong);
    return outcome === 'right' ? 'confirmed' : outcome === 'same' ? 'refuted' : 'unconfirmed';
  }

  private async run(
    bug: string,
    on: Experiment['on'],
    release: string,
    wrong: Result,
  ): Promise<Experiment['outcome']> {
    const { pipeline } = wrong;
    const earlier = this.experiments.find(
      (each) => each.on === 'fix' && on === 'fix' && each.release === release && each.pipeline === pipeline,
    );
    const outcome =
      earlier?.outcome ??
      (await this.outcomeOn(release, wrong, {
        exactly: on !== 'fix' && (on === 'twin' || isSameSeries(release, wrong.version)),
      }));
    if (earlier?.bug !== bug) this.experiments.push({ bug, on, release, pipeline, outcome });
    return outcome;
  }

  /** Without `exactly` the kind of fault is enough, since other releases may give it other data. */
  async outcomeOn(
    release: string,
    wrong: Result,
    { exactly }: { exactly: boolean },
  ): Promise<Experiment['outcome']> {
    const compiler = await this.runner.release(release);
    if (!compiler) return 'unavailable';
    const verdict = await this.runner.verdictOn(compiler, wrong, this.failingCase);
    if (!verdict) return 'not-judged';
    const { kind = this.failingCase.faultKind, actual = '' } = wrong;
    const symptom = { kind, ...(concernsCompilation(kind) && { detail: crashOnOneInput(actual) }) };
    if (shows(verdict, symptom) && (!exactly || isSameFault(resultOf(verdict, this.calls, symptom), wrong)))
      return 'same';
    if (wrongResultsOf(verdict, this.calls).some((each) => isSameFault(each, wrong))) return 'same';
    return isRight(verdict) ? 'right' : firstFault(verdict) ? 'different' : 'not-judged';
  }

  /** The nearest release is asked first. One of another series may give the case another meaning, so it is not the last word. */
  private async onAffected(bug: string, releases: string[], wrong: Result): Promise<Support> {
    const distance = (release: string): number => Math.abs(versionRank(release) - versionRank(wrong.version));
    const outcomes: Experiment['outcome'][] = [];
    for (const release of releases.toSorted((a, b) => distance(a) - distance(b))) {
      const outcome = await this.run(bug, 'affected', release, wrong);
      if (outcome === 'same') return 'confirmed';
      if ((outcome === 'right' || outcome === 'different') && isSameSeries(release, wrong.version))
        return 'refuted';
      outcomes.push(outcome);
    }
    return outcomes[0] === 'unavailable' || !outcomes.includes('right') ? 'unconfirmed' : 'refuted';
  }

  /** Where the message does not single the crash out, its line is compared with that of the bug's reproducer. A local build's lines may have moved, so its release is asked for both. */
  private async hasCause(bug: KnownBug, wrong: Result): Promise<boolean> {
    if (causeFits(bug, wrong.actual ?? '') === 'yes') return true;
    const release = twinOf(wrong);
    const compiler = await this.runner.release(release);
    const actual =
      compiler &&
      (isRelease(wrong.compiler)
        ? wrong.actual
        : await this.runner.crashOn(compiler, wrong, this.failingCase));
    const isSame =
      compiler !== undefined &&
      isSameFault({ ...wrong, actual }, wrong) &&
      (await this.runner.reproducesAt(compiler, bug, { ...wrong, actual }, crashSite));
    const outcome = !compiler ? 'unavailable' : isSame ? 'same' : 'different';
    this.experiments.push({ bug: bug.name, on: 'reproducer', release, pipeline: wrong.pipeline, outcome });
    return isSame;
  }
}

/** Whether all that is wrong with local builds here is wrong in just that way on their releases. */
export async function sharesWithReleases(
  runner: CaseRunner,
  failingCase: FailingCase,
  fault: Pick<Draft, 'results' | 'calls'>,
): Promise<boolean> {
  const released = new Map<string, Result[]>();
  for (const wrong of wrongResults(fault).filter(({ compiler }) => !isRelease(compiler))) {
    if (!released.has(resultName(wrong))) {
      const twin = await runner.release(twinOf(wrong));
      const verdict = twin && (await runner.verdictOn(twin, wrong, failingCase));
      released.set(resultName(wrong), verdict ? wrongResultsOf(verdict, fault.calls) : []);
    }
    if (!released.get(resultName(wrong))?.some((each) => isSameFault(each, wrong))) return false;
  }
  return true;
}

/** A case that is run again may go wrong in one way here and in another there, such as by a crash. */
function nomineesFor(entries: KnownBug[], draft: Draft, wrong: Result): KnownBug[] {
  return nominate(entries, { ...draft, kind: wrong.kind ?? draft.kind }, wrong);
}

/** Whether a known bug may turn out to explain the fault, once it is shrunk. */
export function isNominated(draft: Draft): boolean {
  const entries = knownBugs().map((bug) => ({ ...bug, steps: undefined }));
  return wrongResults(draft).every((wrong) => nomineesFor(entries, draft, wrong).length > 0);
}

export function failingCaseOf({ caseKind, kind: faultKind, files }: Draft): FailingCase {
  const kind = kindNamed(caseKind);
  return { kind, testCase: kind.schema.parse(JSON.parse(files['case.json'] as string)), faultKind };
}

/**
 * Every wrong configuration needs an entry, and one that is left over is news. A bug that has an entry per pipeline
 * or per series may need several, and then the one that covers most is named. A case that is not minimal holds too
 * much for its constructs to say anything, so only the cause of a crash can name its bug.
 */
export async function explained(runner: CaseRunner, draft: Draft): Promise<Draft> {
  const entries = isShrunk(draft) ? knownBugs() : knownBugs().filter(goesByCause);
  const nominees = wrongResults(draft).map((wrong) => ({ wrong, bugs: nomineesFor(entries, draft, wrong) }));
  if (nominees.some(({ bugs }) => bugs.length === 0)) return draft;
  const experimenter = new Experimenter(runner, failingCaseOf(draft), draft.calls);
  const { experiments } = experimenter;
  const upheld: { bug: KnownBug; support: Support }[] = [];
  for (const { wrong, bugs } of nominees) {
    let best: (typeof upheld)[number] | undefined;
    for (const bug of bugs) {
      const support = await experimenter.supportFor(bug, wrong);
      if (support === 'confirmed' || (support === 'unconfirmed' && !best)) best = { bug, support };
      if (support === 'confirmed') break;
    }
    if (!best) return { ...draft, experiments };
    upheld.push(best);
  }
  const covered = (bug: KnownBug): number => upheld.filter((each) => each.bug === bug).length;
  const [named] = upheld
    .filter((_, index) => (nominees[index]?.wrong.kind ?? draft.kind) === draft.kind)
    .map(({ bug }) => bug)
    .sort((a, b) => covered(b) - covered(a) || b.constructs.length - a.constructs.length);
  return {
    ...draft,
    known: named?.name,
    confirmed: upheld.every(({ support }) => support === 'confirmed'),
    ...(upheld.every(({ bug }) => goesByCause(bug)) && { byCause: true }),
    ...(experiments.length > 0 && { experiments }),
  };
}

/**
 * On a local build, shrinking may have left the build's own fault for a known bug beside it. The first case then
 * stays. `results` are all that was wrong with that.
 */
export async function explainedAfterShrinking(
  runner: CaseRunner,
  first: Draft,
  shrunk: Draft,
  results: Result[] = first.results,
): Promise<Draft> {
  const draft = await explained(runner, shrunk);
  const isFaithful =
    !draft.known ||
    draft.byCause ||
    (await sharesWithReleases(runner, failingCaseOf(first), { ...first, results }));
  return isFaithful ? draft : first;
}
