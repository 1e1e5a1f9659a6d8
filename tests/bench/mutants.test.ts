import { expect, test } from 'vitest';
import { Subject } from '../../bench/mutants/subject.ts';
import { mutantsOf } from '../../bench/mutants/templates.ts';
import { binary, reference } from '../../generators/syntax/expressions.ts';
import { uint } from '../../generators/syntax/types.ts';
import { buildMatrix } from '../../harness/compilers/matrix.ts';
import { MeteredCompilers } from '../../harness/compilers/metered.ts';
import { generatedKind } from '../../harness/kinds/generated/kind.ts';
import { firstFault } from '../../oracles/verdict.ts';
import { call, caseOf, returning } from '../cases.ts';
import { tools } from '../harness/fixtures.ts';

test('a line that is taken out of a helper is missing from the code, until it is put back', async () => {
  const matrix = await buildMatrix({ solc: ['latest'], pipeline: ['ir'] });
  const subject = new Subject(matrix[0].compiler.path);
  const a = { name: 'a', type: uint(8) };
  const testCase = caseOf([returning('f', [a], binary('+', reference(a), reference(a)))], [call('f', 200n)]);
  const kindUnder = async (mutants) => {
    subject.change(
      new Map(mutants.map(({ template, line, text }) => [template, template.lines.with(line, text)])),
    );
    const [verdict] = await generatedKind.examine(testCase, matrix, {
      ...tools,
      compilers: new MeteredCompilers(subject),
    });
    return firstFault(verdict)?.kind;
  };
  const unchecked = subject.templates
    .flatMap(mutantsOf)
    .filter(({ text }) => text.startsWith('//if gt(sum, <maxValue>)'));
  expect([await kindUnder(unchecked), await kindUnder([])]).toEqual(['missed-overflow', undefined]);
});
