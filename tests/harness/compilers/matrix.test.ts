import { expect, test } from 'vitest';
import { evmVersions, pipelines, type Tuning } from '../../../generators/dialect/targets.ts';
import { bundledVersion } from '../../../harness/compilers/bundled.ts';
import { defaultEvmVersion, evmVersionsOf } from '../../../harness/compilers/evm-support.ts';
import { standardInput } from '../../../harness/compilers/input.ts';
import {
  buildMatrix,
  configurationName,
  defaultCompilers,
  type MatrixOptions,
  pipelinesOf,
  targetOf,
} from '../../../harness/compilers/matrix.ts';
import { readOutput } from '../../../harness/compilers/output.ts';
import { loadSoljson } from '../../../harness/compilers/soljson.ts';
import { warmCompilers as warm } from '../fixtures.ts';
import { compilerOf, increment, inputFor } from './fixtures.ts';

const names = async (options: MatrixOptions) => (await buildMatrix(options)).map(configurationName);

test('the default matrix is five compilers under every pipeline each has', async () => {
  expect(await names({})).toEqual([
    ...['0.4.26', '0.5.17', '0.6.12', '0.7.6'].flatMap((old) => [`${old}/legacy`, `${old}/legacy-opt`]),
    ...pipelines.map((pipeline) => `${bundledVersion}/${pipeline}`),
  ]);
});

test('a pipeline is left out for the compilers that lack it', async () => {
  const options = { solc: ['0.7.6', '0.8.13'], pipeline: ['ssa', 'ir', 'legacy'] };
  expect(await names(options)).toEqual(['0.7.6/legacy', '0.8.13/legacy', '0.8.13/ir']);
});

test.each([
  [{ pipeline: ['fast'] }, "Unknown pipeline 'fast'. Choose from legacy,"],
  [{ evmVersion: 'homestead' }, "Unknown EVM version 'homestead'"],
  [{ solc: ['0.7.6'], pipeline: ['ir'] }, 'ir needs solc 0.8.0 or later'],
  [{ solc: ['latest', '0.7.6'], evmVersion: 'cancun' }, 'solc 0.7.6 cannot compile for cancun'],
])('refuses %j', async (options, message) => {
  const expected = { name: 'UsageError', message: expect.stringContaining(message) };
  await expect(buildMatrix(options)).rejects.toMatchObject(expected);
});

test('a case lowers the EVM version, unless the user pinned it', async () => {
  const free = { compiler: await compilerOf('0.7.6'), pipeline: 'legacy' } as const;
  expect(targetOf(free, {})).toEqual({ version: '0.7.6', pipeline: 'legacy', evmVersion: 'istanbul' });
  expect(targetOf(free, { evmVersion: 'byzantium' }).evmVersion).toBe('byzantium');
  expect(targetOf(free, { evmVersion: 'berlin' }).evmVersion).toBe('istanbul');
  expect(targetOf({ ...free, evmVersion: 'berlin' }, { evmVersion: 'byzantium' }).evmVersion).toBe('berlin');
  expect(defaultEvmVersion('1.2.3')).toBe(evmVersions.at(-1));
});

test.each([...defaultCompilers, '0.8.13'])('the EVM table agrees with %s', async (spec) => {
  const compiler = await compilerOf(spec);
  const soljson = loadSoljson(compiler.path);
  const input = inputFor(compiler, increment);
  const compile = (settings: object) =>
    soljson.compile(JSON.stringify({ ...input, settings: { ...input.settings, ...settings } }), 60_000);

  const accepted = evmVersions.filter(
    (evmVersion) => readOutput(compile({ evmVersion })).status === 'compiled',
  );
  expect(evmVersionsOf(compiler.version)).toEqual(accepted);

  const output = JSON.parse(
    compile({ evmVersion: undefined, outputSelection: { '*': { '*': ['metadata'] } } }),
  );
  const metadata = JSON.parse(output.contracts['Case.sol'].C.metadata);
  expect(defaultEvmVersion(compiler.version)).toBe(metadata.settings.evmVersion);
});

test.each([...defaultCompilers, '0.8.13'])(
  '%s takes every tuning, and its pipelines differ',
  async (spec) => {
    const compiler = await compilerOf(spec);
    const source = `contract C {
    function f(uint a, uint b) public pure returns (uint r) { for (uint i = 0; i < a; i++) r += b * i; }
  }`;
    const tunings: Tuning[] = [{}, { runs: 1, evmVersion: 'byzantium', sequence: 'dhfoDgvulfnTUtnIf' }];
    for (const tuning of tunings) {
      const codes = pipelinesOf(compiler.version).map((pipeline) => {
        const input = standardInput(source, targetOf({ compiler, pipeline }, tuning), tuning);
        const compilation = warm.compile(compiler, input);
        if (compilation.status !== 'compiled') throw new Error(`${pipeline}: ${compilation.message}`);
        return compilation.contracts.C?.bytecode;
      });
      expect(new Set(codes).size).toBe(codes.length);
    }
  },
);

test('a comment does not change the bytecode where the metadata hash can be off', async () => {
  const compiler = await compilerOf('0.6.12');
  const compile = (source: string) => ({
    ...warm.compile(compiler, inputFor(compiler, source)),
    cpuSeconds: 0,
  });
  expect(compile(increment).status).toBe('compiled');
  expect(compile(`${increment} // more`)).toEqual(compile(increment));
});
