import { cpSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { fuzz, renderReport, replay, replayContract, report } from '../../dist/harness/index.js';
import { replayAll } from '../../harness/index.ts';
import { packagePath } from '../../harness/io/package.ts';
import { scratchFolder } from '../harness/compilers/fixtures.ts';
import { miscompiler, soldiffIn } from '../harness/fixtures.ts';

/** Written by the first release, and never to be changed. */
const run = packagePath('tests', 'stored', 'run-0.1.0');

test('a run of the first release opens whole, and its findings replay', async () => {
  const stored = JSON.parse(readFileSync(join(run, 'summary.json'), 'utf8'));
  const opened = await report({ paths: [run] });
  expect(opened).toMatchObject({
    exitCode: 1,
    stats: stored.stats,
    findings: stored.findings.map(({ path, replay, ...rest }) => rest),
  });
  expect(renderReport(opened, 'html')).toContain('2 new findings.');
  for (const { path, id } of opened.findings)
    expect((await replay({ path })).findings).toMatchObject([{ id }]);
});

/** A copy of the runs that a release made with each command, without the files that `report` renders again. 0.1.0 is commit 5f1592e. */
function releasedRuns(release = '0.1.0'): string {
  const folder = scratchFolder();
  cpSync(packagePath('tests', 'stored', `runs-${release}`), folder, { recursive: true });
  return folder;
}

const jsonAt = (...path: string[]) => JSON.parse(readFileSync(join(...path), 'utf8'));

/** The compiler that the rewritten finding was made on. */
const dividesWrongly = () =>
  miscompiler({ source: (source) => (source.includes('_sd') ? source.replaceAll(' / ', ' % ') : source) });

test.for([
  ['fuzz', 'generated'],
  ['rewritten', 'mutate'],
  ['conform', 'written'],
  ['gate', 'written'],
  ['audit', undefined],
  ['diff', undefined],
])('the released run %s opens whole', async ([name, caseKind]) => {
  const folder = join(releasedRuns(), name);
  const { findings, out, ...rest } = jsonAt(folder, 'summary.json');
  const opened = await report({ paths: [folder] });
  expect(opened.runs).toMatchObject([
    { ...rest, findings: findings.map(({ path, replay, ...fields }) => fields) },
  ]);
  expect(new Set(opened.findings.map((finding) => finding.caseKind))).toEqual(new Set([caseKind]));
  expect(renderReport(opened, 'junit')).toContain(findings[0].id);
});

test.for(['fuzz', 'rewritten', 'audit', 'diff'])(
  'the released findings of %s replay with their ids',
  async (name) => {
    const folder = releasedRuns();
    const solc = name === 'rewritten' ? [dividesWrongly()] : undefined;
    for (const { path, id, command } of jsonAt(folder, name, 'summary.json').findings) {
      const again = await (command ? replayContract : replay)({ path: join(folder, path), solc });
      expect(again).toMatchObject({ exitCode: 1, findings: [{ id }] });
    }
  },
);

test('a released checkpoint resumes, and its corpus is checked again', async () => {
  const folder = releasedRuns();
  const before = jsonAt(folder, 'fuzz', 'summary.json');
  const options = { corpus: [join(folder, 'corpus')], workers: 1, engine: 'ethereumjs' };
  const resumed = await fuzz({ ...options, resume: join(folder, 'fuzz'), programs: 11 });
  expect(resumed.stats.programs).toBe(11);
  expect(resumed.stats.checks).toBeGreaterThan(before.stats.checks);
  expect(resumed.findings.slice(0, 3)).toMatchObject(
    before.findings.map(({ id, source }) => ({ id, source })),
  );

  const later = await fuzz({
    ...options,
    solc: ['0.5.6'],
    pipeline: ['legacy'],
    seed: 1,
    programs: 1,
    out: scratchFolder(),
  });
  const stillThere = later.findings.filter(({ status }) => status === 'still-there');
  expect(stillThere.map(({ id }) => id)).toEqual(expect.arrayContaining(before.findings.map(({ id }) => id)));
});

test('a released run of rewritten programs resumes', async () => {
  const cwd = releasedRuns();
  cpSync(dividesWrongly(), join(cwd, 'broken.js'));
  const flags = [
    '--resume=rewritten',
    '--solc=./broken.js',
    '--corpus=programs',
    '--programs=10',
    '--workers=1',
    '--json',
  ];
  const { stdout } = await soldiffIn(cwd, 'fuzz', ...flags);
  const { stats, findings } = JSON.parse(stdout);
  expect(stats).toMatchObject({ programs: 10, errors: 0 });
  expect(findings.filter(({ known }) => !known)).toMatchObject([
    { id: '8eef6eef20c0', caseKind: 'mutate', origin: join('programs', 'p.sol') },
  ]);
});

describe('what e3afaf9 stored', () => {
  const options = { workers: 1, engine: 'ethereumjs' };

  test.for(['fuzz', 'mutate', 'conform', 'gate', 'audit', 'diff'])('the run %s opens whole', async (name) => {
    const folder = join(releasedRuns('e3afaf9'), name);
    const { findings, out, ...rest } = jsonAt(folder, 'summary.json');
    const { nights, ...whole } = rest;
    expect((await report({ paths: [folder] })).runs).toMatchObject([
      { ...whole, findings: findings.map(({ path, replay, ...fields }) => fields) },
    ]);
  });

  test('its findings replay with their ids', async () => {
    const folder = releasedRuns('e3afaf9');
    const paths = ['fuzz', 'corpus', 'audit', 'diff', join('shrunk', 'crash')].map((name) =>
      join(folder, name),
    );
    const ids = [
      ...['fuzz', 'fuzz', 'audit', 'diff'].map((name) => jsonAt(folder, name, 'summary.json').findings[0].id),
      jsonAt(paths[4], 'finding.json').id,
    ];
    expect((await replayAll({ paths })).findings.map(({ id }) => id)).toEqual(ids);
  });

  test('a checkpoint resumes, its corpus is checked again, and its accepted finding counts as that', async () => {
    const folder = releasedRuns('e3afaf9');
    const [{ id }] = jsonAt(folder, 'fuzz', 'summary.json').findings;
    const corpus = [join(folder, 'corpus')];
    const resumed = await fuzz({ ...options, corpus, resume: join(folder, 'fuzz'), programs: 2 });
    expect([resumed.stats.programs, resumed.findings[0].id]).toEqual([2, id]);
    const accepted = join(folder, 'soldiff.accepted.json');
    const fixed = { solc: ['0.4.25'], pipeline: ['legacy'], mode: 'sweep', programs: 1, bytecode: false };
    const later = await fuzz({ ...options, ...fixed, corpus, accepted, out: scratchFolder() });
    expect(later).toMatchObject({
      gone: [{ id, accepted: { reason: 'fixed in 0.4.25' } }],
      nights: { length: 2 },
    });
  });

  test('a steered run resumes from its gains and its frontier', async () => {
    const folder = releasedRuns('e3afaf9');
    const corpus = [join(folder, 'mutants')];
    const before = readdirSync(join(folder, 'mutants', 'mutants'));
    const resumed = await fuzz({ ...options, corpus, resume: join(folder, 'mutate'), programs: 2 });
    expect(resumed.stats).toMatchObject({ programs: 2, errors: 0 });
    expect(readdirSync(join(folder, 'mutants', 'mutants'))).toEqual(expect.arrayContaining(before));
  });
});
