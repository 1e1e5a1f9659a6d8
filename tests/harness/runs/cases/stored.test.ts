import { existsSync, mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { printProgram } from '../../../../generators/printer/program.ts';
import { caseSchema, caseToJson } from '../../../../generators/syntax/schema.ts';
import { UsageError } from '../../../../harness/io/errors.ts';
import { openCase } from '../../../../harness/runs/cases/stored.ts';
import { copyFinding, readCaseFinding } from '../../../../harness/store/findings.ts';
import { generated, newest, outcomesOf } from '../../../cases.ts';
import { scratchFolder } from '../../compilers/fixtures.ts';
import { exponentFinding, soldiff } from '../../fixtures.ts';

function edit(folder: string, file: string, change: (json) => void): void {
  const json = JSON.parse(readFileSync(join(folder, file), 'utf8'));
  change(json);
  writeFileSync(join(folder, file), JSON.stringify(json));
}

/** Every field and element, as its holder and its key. */
function placesIn(json: object): [object, string][] {
  return Object.entries(json).flatMap(([key, value]): [object, string][] => [
    [json, key],
    ...(typeof value === 'object' ? placesIn(value) : []),
  ]);
}

test('a damaged case is refused, or else the printer and the model come to an end on it', async () => {
  const folder = await exponentFinding();
  const texts = generated(6, [newest], 'general').map((each) =>
    caseToJson({ ...each, calls: each.calls.slice(0, 4) }),
  );
  const odd = fc.constantFrom(0, 1, -1, 1000, 1e9, '', '0', '-1', '9'.repeat(80), 'C', true, null, [], {});
  const seen = { refused: 0, senseless: 0, run: 0 };
  const ends = fc.property(
    fc.constantFrom(...texts),
    fc.array(fc.tuple(fc.nat(), fc.oneof(odd, fc.record({ twin: fc.nat() }))), {
      minLength: 1,
      maxLength: 2,
    }),
    (text, damages) => {
      const json = JSON.parse(text);
      const places = placesIn(json);
      for (const [index, value] of damages) {
        const [holder, key] = places[index % places.length];
        const twins = places.filter(([, other]) => other === key);
        const [source] = value?.twin === undefined ? [{ [key]: value }] : twins[value.twin % twins.length];
        holder[key] = structuredClone(source[key]);
      }
      writeFileSync(join(folder, 'case.json'), JSON.stringify(json));
      try {
        openCase(folder);
      } catch (error) {
        expect(error).toBeInstanceOf(UsageError);
        seen.refused++;
        return;
      }
      try {
        const testCase = caseSchema.parse(json);
        printProgram(testCase.program, newest);
        outcomesOf(testCase, newest);
        seen.run++;
      } catch (error) {
        expect(error.message).not.toMatch(/call stack|too big|Invalid (array|string) length/);
        seen.senseless++;
      }
    },
  );
  fc.assert(ends, { seed: 1, numRuns: 500, endOnFailure: true });
  expect(Math.min(...Object.values(seen))).toBeGreaterThan(5);
});

test.for([
  ['is cut off', (text) => text.slice(0, 200), /case\.json:1 is not JSON|case\.json is not JSON/],
  ['is empty', () => '', /it is empty/],
  ['nests without end', () => `${'{"a":'.repeat(1e5)}1${'}'.repeat(1e5)}`, /nests deeper than 400 levels/],
  [
    'asks for a billion values',
    (text) =>
      text.replace(
        '{"kind":"int","signed":false,"bits":256}',
        `${'{"kind":"array","length":1000,"element":'.repeat(3)}{"kind":"bool"}}}}`,
      ),
    /a type holds more than 100,000 values/,
  ],
  [
    'calls what is not there',
    (text) => text.replace('"name":"other"', '"name":"gone"'),
    /is not a valid program/,
  ],
])('replay names the cause when a case %s', async ([, damage, cause]) => {
  const path = join(await exponentFinding(), 'case.json');
  writeFileSync(path, damage(readFileSync(path, 'utf8')));
  const { code, stderr } = await soldiff('replay', path);
  expect([code, stderr]).toEqual([2, expect.stringMatching(cause)]);
  expect(stderr).not.toMatch(/^\s+at /m);
});

test('a case at the limit of nesting still opens', async () => {
  const folder = await exponentFinding();
  edit(folder, 'case.json', ({ program }) => {
    const [statement] = program.contracts[0].routines[0].body;
    for (let depth = 0; depth < 385; depth++)
      statement.value = {
        expr: 'unary',
        type: statement.value.type,
        operator: '~',
        operand: statement.value,
      };
  });
  expect(openCase(folder).json.split('"unary"')).toHaveLength(386);
});

test("a stranger's finding chooses neither where it is copied to nor what is copied", async () => {
  const folder = await exponentFinding();
  const [secret, copy] = [join(scratchFolder(), 'secret'), scratchFolder()];
  writeFileSync(secret, 'secret');
  const linked = join(scratchFolder(), 'linked');
  mkdirSync(linked);
  symlinkSync(secret, join(linked, 'Case.sol'));
  copyFinding({ ...readCaseFinding(folder), path: linked }, copy);
  expect([existsSync(join(copy, 'finding.json')), existsSync(join(copy, 'Case.sol'))]).toEqual([true, false]);

  edit(folder, 'finding.json', (json) => Object.assign(json, { id: '../../elsewhere' }));
  expect(() => readCaseFinding(folder)).toThrow(/expected letters, digits and hyphens/);
});
