/** A folder of findings that is kept from one run to the next. A run's own folder can be read as one. */

import { existsSync, mkdirSync, readdirSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import { type Finding, isShrunk, sightingOf } from '../../reports/finding.ts';
import { inOrder, type Night, nightSchema } from '../../reports/nights.ts';
import type { FuzzSummary } from '../../reports/summary.ts';
import { UsageError } from '../io/errors.ts';
import { readJson, writeJson, writeWhole } from '../io/files.ts';
import { frontierSchema, unpacked } from '../kinds/common/guide.ts';
import { readCoverage, writeCoverage } from './coverage.ts';
import {
  copyFinding,
  findingsIn,
  readCaseFinding,
  type StoredFinding,
  storedFindingsIn,
  writeFinding,
} from './findings.ts';
import { refuseLinks } from './folder.ts';
import { Frontier, type PackedFrontier } from './frontier.ts';
import { readGains } from './gains.ts';

const corpusFormat = 1;
/** `gone` are the findings that have been reported as gone, so that each is reported once. */
const indexSchema = z.object({
  format: z.literal(corpusFormat),
  gone: z.string().array(),
  nights: nightSchema.array().default([]),
});

const storedFrontierSchema = z.object({ format: z.literal(corpusFormat), frontier: frontierSchema });

export class Corpus {
  readonly folder: string;
  readonly findings: Finding[];
  /** Those of `audit` and `diff`, which only `replay` runs. */
  readonly foreign: StoredFinding[];
  readonly gone: Set<string>;
  readonly nights: Night[];
  /** Those that a run has shrunk further. */
  readonly superseded: Finding[] = [];
  /** soldiff writes only to a folder that it found empty, and has marked as its own. */
  private readonly own: boolean;

  constructor(folder: string) {
    this.folder = folder;
    if (statSync(folder, { throwIfNoEntry: false })?.isFile())
      throw new UsageError(`--corpus takes folders, and ${folder} is a file.`);
    try {
      mkdirSync(folder, { recursive: true });
    } catch (error) {
      throw new UsageError(`Cannot make the corpus folder ${folder}: ${(error as Error).message}`);
    }
    const index = join(folder, 'corpus.json');
    if (readdirSync(folder).every((name) => name.startsWith('.')))
      writeJson(index, { format: corpusFormat, gone: [] });
    this.own = existsSync(index);
    if (this.own) refuseLinks(folder);

    const { gone = [], nights = [] } = this.own ? readJson(index, indexSchema, corpusFormat) : {};
    this.gone = new Set(gone);
    this.nights = nights;
    this.findings = findingsIn(folder);
    this.foreign = storedFindingsIn(folder).filter((finding) => 'command' in finding);
  }

  /** Where the search of the last run ended. */
  frontier(): PackedFrontier {
    const path = join(this.folder, 'frontier.json');
    const { frontier = {} } = existsSync(path) ? readJson(path, storedFrontierSchema, corpusFormat) : {};
    try {
      for (const map of Object.values(frontier)) unpacked(map);
    } catch (error) {
      throw new UsageError(`${path} is damaged: ${(error as Error).message}. Delete it to search afresh.`);
    }
    return frontier;
  }

  /** Takes in what the runs in these folders kept. The mutants go first, so that no block is marked without the program that reaches it. */
  addMutants(runs: string[]): void {
    if (!this.own) return;
    const frontier = new Frontier(this.frontier());
    for (const run of runs) for (const gain of readGains(run).values()) frontier.absorb(gain);
    for (const { path, text } of frontier.kept) writeWhole(join(this.folder, path), text);
    if (frontier.advanced.size > 0)
      writeJson(join(this.folder, 'frontier.json'), {
        format: corpusFormat,
        frontier: frontier.packed(frontier.advanced),
      });
  }

  /** Adds the blocks that a run in that folder covered to those of earlier nights. */
  addCoverage(runs: string[]): void {
    if (this.own) writeCoverage(this.folder, readCoverage([this.folder, ...runs]));
  }

  /** Takes in what a run found and what it no longer found. A shard is only a part of a night. */
  update({ findings, gone = [], nights = [], date, shard }: FuzzSummary): void {
    if (!this.own) return;
    for (const finding of findings) {
      this.gone.delete(finding.id);
      const path =
        this.findings.find(({ id }) => id === finding.id)?.path ?? join(this.folder, 'findings', finding.id);
      const stored = existsSync(join(path, 'finding.json')) ? readCaseFinding(path) : undefined;
      const sightings = [
        stored?.firstSeen,
        stored?.lastSeen,
        finding.firstSeen,
        finding.lastSeen ?? sightingOf(finding, date),
      ]
        .flatMap((each) => each ?? [])
        .sort((a, b) => a.date.localeCompare(b.date));
      const history = { firstSeen: sightings[0], lastSeen: sightings.at(-1) };
      const isBetter =
        !stored || (isShrunk(finding) && !isShrunk(stored)) || (finding.triage && !stored.triage);
      if (isBetter) copyFinding({ ...finding, ...history, status: undefined }, path);
      else writeFinding({ ...stored, ...history });
    }
    for (const { id, path } of this.superseded)
      if (!findings.some((finding) => finding.id === id)) rmSync(path, { recursive: true });
    for (const { id } of gone) this.gone.add(id);
    writeJson(join(this.folder, 'corpus.json'), {
      format: corpusFormat,
      gone: [...this.gone],
      nights: inOrder([...this.nights, ...(shard ? [] : nights)]),
    });
  }
}
