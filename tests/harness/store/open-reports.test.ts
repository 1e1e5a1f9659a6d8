import { readdirSync, readFileSync } from 'node:fs';
import solc from 'solc';
import { expect, test } from 'vitest';
import { bundledCompiler } from '../../../harness/compilers/bundled.ts';
import { loadSoljson } from '../../../harness/compilers/soljson.ts';
import { packagePath } from '../../../harness/io/package.ts';
import { knownBugs } from '../../../harness/kinds/common/known-bugs.ts';
import { undisclosedBugs } from '../../../oracles/known-bugs.ts';

const folder = packagePath('seeds', 'open');
const namesOf = (ending) =>
  readdirSync(folder)
    .filter((file) => ending.test(file))
    .map((file) => file.replace(ending, ''))
    .sort();

test('each reproducer of an open bug has an entry, and a public report unless the bug is undisclosed', () => {
  const reproducers = namesOf(/\.(sol|yul)$/);
  expect(knownBugs().map(({ name }) => name)).toEqual(expect.arrayContaining(reproducers));
  expect(namesOf(/\.issue\.md$/)).toEqual(reproducers.filter((name) => !undisclosedBugs.includes(name)));
});

test.each(namesOf(/\.issue\.md$/))('the command in the report of %s does what the report says', (name) => {
  const report = readFileSync(`${folder}/${name}.issue.md`, 'utf8');
  const [, input] = report.match(/<<'EOF'\n(.*)\nEOF/);
  // A compiler that traps is of no use afterwards, so that input gets one of its own.
  if (report.includes('```text\nTypeError: '))
    return expect(() => loadSoljson(bundledCompiler.path).compile(input, 60_000)).toThrow(
      'is not a function',
    );
  const { errors = [], contracts } = JSON.parse(solc.compile(input));
  const refusals = errors.filter(({ severity }) => severity === 'error');
  if (report.includes('This command prints the error:')) {
    const [, actual] = report.match(/Actual:\n\n```text\n(.*?)\n```/s);
    const site = /\w+\.(?:cpp|h)\(\d+\)/;
    const said = refusals.map(({ message }) => message).join('\n');
    expect(said).toContain(actual.match(site)?.[0] ?? actual.split('\n')[0].replace(/^\w+: /, ''));
  } else {
    expect(refusals).toEqual([]);
    expect(JSON.stringify(contracts)).toMatch(/"object":"[0-9a-f]+"/);
  }
});
