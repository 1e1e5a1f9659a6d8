import { expect, test } from 'vitest';
import { defaultCompilers } from '../../../harness/compilers/matrix.ts';
import { readOutput } from '../../../harness/compilers/output.ts';
import { warmCompilers as warm } from '../fixtures.ts';
import { compilerOf, inputFor } from './fixtures.ts';

const variables = Array.from({ length: 20 }, (_, i) => `a${i}`);
const deepAssembly = `contract C { function f() public view returns (uint r) { assembly {
  mstore(0, 1)
  ${variables.map((name, i) => `let ${name} := sload(${i})`).join(' ')}
  ${variables.map((name) => `if sload(${name}) { r := add(r, ${name}) }`).join(' ')}
} } }`;
const deepFunction = `contract C {
  function f(${variables.map((name) => `uint ${name}`)}) public pure returns (uint) { return ${variables.join('+')}; }
}`;

test.each([...defaultCompilers, '0.8.13'])('tells the refusals of %s apart', async (spec) => {
  const compiler = await compilerOf(spec);
  const statusOf = (source: string) => warm.compile(compiler, inputFor(compiler, source)).status;
  expect(statusOf('contract C { uint a = true; /* stack too deep, not implemented */ }')).toBe('rejected');
  expect(statusOf('contract {')).toBe('rejected');
  expect(statusOf(deepFunction)).toBe('stack-too-deep');
  expect(statusOf(deepAssembly)).toBe('stack-too-deep');
  expect(statusOf('contract C { function f(fixed a) public pure { a + a; } }')).toBe('unimplemented');
  expect(statusOf('')).toBe('compiled');
});

test.each([
  ['0.8.13', 'ir'],
  ['0.8.13', 'ir-opt'],
  ['latest', 'ir-opt'],
  ['latest', 'ssa'],
] as const)('knows stack too deep on %s/%s', async (spec, pipeline) => {
  const compiler = await compilerOf(spec);
  expect(warm.compile(compiler, inputFor(compiler, deepAssembly, pipeline)).status).toBe('stack-too-deep');
});

test('knows stack too deep where the SSA pipeline asserts it, in a recursion that cannot spill', async () => {
  const compiler = await compilerOf('0.8.39');
  const source = `contract C {
    function f(uint n) public view returns (uint r) {
      ${variables.map((name, i) => `uint ${name} = gasleft() ^ ${i};`).join(' ')}
      if (n > 0) r = f(n - 1);
      ${[...variables, ...variables].map((name) => `r = r * 3 ^ ${name};`).join(' ')}
    }
  }`;
  expect(warm.compile(compiler, inputFor(compiler, source, 'ssa'))).toMatchObject({
    status: 'stack-too-deep',
    message: expect.stringContaining('Spilling not allowed'),
  });
});

test('a bad setting is a rejection', async () => {
  const compiler = await compilerOf('latest');
  const input = inputFor(compiler, 'contract C {}', 'ir-opt', { sequence: '?' });
  expect(warm.compile(compiler, input)).toMatchObject({
    status: 'rejected',
    message: expect.stringContaining('optimizerSteps'),
  });
});

test('an internal error is a crash, whatever else is reported', () => {
  const errors = [
    { severity: 'error', type: 'TypeError', message: 'Wrong type' },
    { severity: 'error', type: 'InternalCompilerError', message: 'Invalid IR:\n// not implemented' },
  ];
  expect(readOutput(JSON.stringify({ errors }))).toEqual({
    status: 'crash',
    message: 'InternalCompilerError: Invalid IR:\n// not implemented',
    errors: errors.map(({ type, message }) => ({ type, message })),
  });
});

test('a failure of code generation is read beside the outputs that did not need it', () => {
  const errors = [{ severity: 'error', type: 'CompilerError', message: 'Stack too deep.' }];
  const contracts = { 'A.sol': { A: { evm: { methodIdentifiers: {} } }, B: { abi: [] } } };
  expect(readOutput(JSON.stringify({ errors, contracts })).status).toBe('stack-too-deep');
});
