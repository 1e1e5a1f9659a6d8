import { existsSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import type { Logger } from 'pino';
import { printProgram } from '../../generators/printer/program.ts';
import type { Case } from '../../generators/syntax/case.ts';
import { caseToJson } from '../../generators/syntax/schema.ts';
import { crashDetail, symptomKey } from '../../oracles/signature.ts';
import { countLines, type Finding, resultName, wrongResults } from '../../reports/finding.ts';
import type { FuzzSummary } from '../../reports/summary.ts';
import { renderFeatures } from '../../reports/terminal.ts';
import type { Draft } from '../cases/describe.ts';
import type { Verdict } from '../cases/examiner.ts';
import { writeJson, writeWhole } from './files.ts';
import { findingAt, writeFinding, writeRecord } from './findings.ts';
import { newRunFolder, openLog } from './folder.ts';

/** Programs kept per reason, of those that a compiler did not compile. The log names them all. */
const incidentsKept = 20;

function crashOf(crash: Pick<Finding, 'results'>): string {
  return crashDetail(wrongResults(crash)[0]?.actual ?? '');
}

/** Findings are the same when one known bug explains them, or when they go wrong alike with the same features. */
function fingerprint(draft: Draft, known: string | undefined): string {
  const wrong = wrongResults(draft);
  if (draft.kind === 'compiler-crash') return `${known ?? ''} ${crashOf(draft)}`;
  if (known) return known;
  const features = draft.features.filter((feature) => !/^(type|convert|literal):/.test(feature));
  return `${symptomKey(draft)} ${wrong.map(resultName)} ${features}`;
}

/** A run's folder: its log, its findings and its summary. */
export class RunStore {
  readonly folder: string;
  readonly log: Logger;
  readonly findings: Finding[] = [];
  private readonly seed: number;
  private readonly closeLog: () => void;
  private readonly fingerprints = new Map<string, Finding>();
  private readonly incidents = new Map<string, number>();

  constructor(seed: number, out?: string) {
    this.folder = newRunFolder(seed, out);
    this.seed = seed;
    ({ log: this.log, close: this.closeLog } = openLog(this.folder));
  }

  /** Stores a fault before it is shrunk, so that nothing found can be lost. */
  stash(draft: Draft, number: number, index: number): string {
    const path = join(this.folder, 'findings', `unshrunk-${number}-${index}`);
    writeFinding(findingAt(path, draft, { seed: this.seed, case: number, duplicates: [] }), draft);
    this.log.info({ case: number, kind: draft.kind, path }, 'fault');
    return path;
  }

  /** A crash is told by its message alone, so one that was seen before need not be shrunk again. */
  hasCrash(draft: Draft): boolean {
    return this.sameCrash(draft) !== undefined;
  }

  /** A known crash stands only for the configurations that it was explained on. */
  private sameCrash(draft: Draft): Finding | undefined {
    if (draft.kind !== 'compiler-crash') return undefined;
    const wrong = wrongResults(draft).map(resultName);
    return this.findings.find((earlier) => {
      if (earlier.kind !== draft.kind || crashOf(earlier) !== crashOf(draft)) return false;
      const explained = wrongResults(earlier).map(resultName);
      return !earlier.known || wrong.every((name) => explained.includes(name));
    });
  }

  /** Stores a fault in place of its stash. Gives nothing when an earlier finding is the same. */
  settle(draft: Draft, number: number, stash: string, known: string | undefined): Finding | undefined {
    const key = fingerprint(draft, known);
    const earlier =
      this.sameCrash(draft) ?? this.fingerprints.get(key) ?? this.findings.find(({ id }) => id === draft.id);
    const finding =
      earlier ??
      findingAt(join(this.folder, 'findings', draft.id), draft, {
        seed: this.seed,
        case: number,
        duplicates: [],
        known,
      });
    if (!earlier) {
      writeFinding(finding, draft);
      this.findings.push(finding);
      this.fingerprints.set(key, finding);
    } else if (earlier.case !== number && !earlier.duplicates.includes(number)) {
      earlier.duplicates.push(number);
      writeRecord(earlier);
    }
    const lines = countLines(draft.source);
    this.log.info(
      { case: number, id: finding.id, kind: draft.kind, known, lines, ...draft.shrinking },
      earlier ? 'duplicate' : 'finding',
    );
    rmSync(stash, { recursive: true, force: true });
    return earlier ? undefined : finding;
  }

  recordIncident(number: number, testCase: Case, verdict: Verdict & { status: 'not-judged' }): void {
    const { reason, configuration, message, target } = verdict;
    this.log.warn({ case: number, configuration, reason, message }, 'not judged');
    const count = this.incidents.get(reason) ?? 0;
    const folder = join(this.folder, 'not-judged', `${reason}-${number}`);
    if (reason === 'unsupported' || count >= incidentsKept || existsSync(folder)) return;
    this.incidents.set(reason, count + 1);
    writeWhole(join(folder, 'case.json'), `${caseToJson(testCase)}\n`);
    writeWhole(join(folder, 'Case.sol'), printProgram(testCase.program, target));
    writeWhole(join(folder, 'message.txt'), `${configuration}: ${message}\n`);
  }

  finish(summary: FuzzSummary): void {
    writeWhole(join(this.folder, 'features.txt'), `${renderFeatures(summary.stats)}\n`);
    writeJson(join(this.folder, 'summary.json'), summary);
    this.log.info({ exitCode: summary.exitCode }, 'finished');
    this.closeLog();
  }
}
