/** `coverage.json`, in a run's folder or a corpus: the blocks of each compiler that have run. */

import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { coverageFormat, storedCoverageSchema, UsageLog } from '../../reports/usage.ts';
import { UsageError } from '../io/errors.ts';
import { readJson, writeWhole } from '../io/files.ts';

const file = 'coverage.json';

/** The coverage of these folders together. One without the file adds nothing. */
export function readCoverage(folders: string[], usage = new UsageLog({ coverage: true })): UsageLog {
  for (const path of folders.map((folder) => join(folder, file)).filter((each) => existsSync(each))) {
    const stored = readJson(path, storedCoverageSchema, coverageFormat);
    try {
      usage.addStored(stored);
    } catch (error) {
      throw new UsageError(`${path} is damaged: ${(error as Error).message}. Delete it to count afresh.`);
    }
  }
  return usage;
}

export function writeCoverage(folder: string, usage: UsageLog): void {
  if (usage.covered > 0) writeWhole(join(folder, file), JSON.stringify(usage.stored()));
}
