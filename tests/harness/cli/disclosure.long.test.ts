import { cpSync, existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { readAccepted } from '../../../harness/store/accepted.ts';
import { scratchFolder } from '../compilers/fixtures.ts';
import { miscompiler, soldiffIn } from '../fixtures.ts';

const flags =
  '--pipeline=legacy --mode=arithmetic --seed=5 --programs=1 --no-bytecode --workers=1 --corpus=corpus'.split(
    ' ',
  );
const pages = ['report.md', 'report.html', 'junit.xml', 'report.sarif'];

test('wrong code stays out of the logs, pages and commits of CI, and is whole everywhere else', async () => {
  const [cwd, clone] = [scratchFolder(), scratchFolder()];
  onTestFinished(() => void vi.unstubAllEnvs());
  const run = (variables: string, args: string[], where = cwd) => {
    for (const [name, value] of `SOLDIFF_DISCLOSE= ${variables}`.split(' ').map((each) => each.split('=')))
      vi.stubEnv(name, value);
    return soldiffIn(where, ...args);
  };
  const read = (...path: string[]): string => readFileSync(join(cwd, ...path), 'utf8');
  const solc = `--solc=${miscompiler({ source: (text) => text.replaceAll(' % ', ' / ') })}`;

  const night = await run('CI=true', ['fuzz', ...flags, solc, '--out=night', '--json']);
  const { findings } = JSON.parse(read('night', 'summary.json'));
  const [{ id, path, source }] = findings;
  const shown = JSON.parse(night.stdout).findings[0];
  expect([night.code, shown.withheld]).toEqual([1, true]);
  expect(Object.keys(shown)).toEqual(expect.arrayContaining(Object.keys(findings[0])));
  const shows = (text: string): boolean =>
    /pragma|function \w+\(/.test(text.replace(/<script.*<\/script>/s, ''));
  expect(shows(source)).toBe(true);
  const replayed = await run('CI=true', ['replay', path, solc, '--workers=1']);
  expect([replayed.code, replayed.stdout]).toEqual([1, expect.stringContaining('actual   withheld')]);
  const published = [
    night.stdout,
    night.stderr,
    replayed.stdout,
    ...pages.map((name) => read('night', name)),
  ];
  expect(published.filter(shows)).toEqual([]);
  expect(existsSync(join(cwd, 'night', 'withheld.txt'))).toBe(true);

  for (const variables of ['CI=', 'CI=true SOLDIFF_DISCLOSE=true'])
    expect(shows((await run(variables, ['report', 'night', '--format=markdown'])).stdout)).toBe(true);

  for (const each of findings) await run('CI=', ['accept', each.id, '--reason=sent']);
  expect(JSON.parse(read('soldiff.accepted.json'))).toMatchObject({
    accepted: [],
    withheld: expect.arrayContaining([{ id, reason: 'sent', date: expect.any(String) }]),
  });
  expect(read('soldiff.accepted.private', '.gitignore')).toBe('*\n');
  expect(readAccepted(join(cwd, 'soldiff.accepted.json')).accepted).toContainEqual(
    expect.objectContaining({ id, finding: expect.objectContaining({ source }) }),
  );
  for (const name of ['soldiff.accepted.json', 'corpus'])
    cpSync(join(cwd, name), join(clone, name), { recursive: true });
  expect((await run('CI=true', ['fuzz', ...flags, solc], clone)).code).toBe(0);
  const gate = ['gate', 'corpus', '--baseline=latest', solc.replace('solc', 'candidate'), '--no-corpus'];
  const gated = await run('CI=true', [...gate, '--pipeline=legacy', '--programs=0', '--json'], clone);
  expect(JSON.parse(gated.stdout)).toMatchObject({ findings: [], accepted: { length: findings.length } });
});
