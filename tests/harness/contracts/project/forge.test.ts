/** Holds soldiff's reading of generated Foundry projects against the real forge. */
import { execFileSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join, posix, relative } from 'node:path';
import fc from 'fast-check';
import { stringify } from 'smol-toml';
import { expect, test } from 'vitest';
import { evmVersionFor } from '../../../../harness/contracts/project/common/settings.ts';
import { layoutAround } from '../../../../harness/contracts/project/layout.ts';
import { projectOf } from '../fixtures.ts';

type Files = Record<string, string>;

const packages = join(import.meta.dirname, '../../../../node_modules/@foundry-rs');
const native = join(
  packages,
  `forge-${process.platform}-${process.arch.replace('x64', 'amd64')}`,
  'bin/forge',
);
/** The package's launcher starts Node first, which takes longer than forge itself. */
const [command, ...launcher] = existsSync(native)
  ? [native]
  : [process.execPath, join(packages, 'forge/bin.mjs')];

const some = <T>(...values: T[]): fc.Arbitrary<T[]> => fc.shuffledSubarray(values, { maxLength: 3 });
const rarely = <T>(value: fc.Arbitrary<T>): fc.Arbitrary<T | undefined> =>
  fc.oneof({ weight: 4, arbitrary: fc.constant(undefined) }, value);
const remappings = some(
  'math/=vendor/math/',
  'math/=./other',
  'math/sub/=vendor/sub/',
  '@oz/=lib/oz/contracts/',
  '@oz/token/=lib/token/src/',
  'vault=lib/vault/src',
  'src/:math/=vendor/old/',
  'test/=vendor/test/',
  'src/=src/',
  'one.sol=vendor/one.sol',
);
const release = fc.constantFrom('0.4.26', '0.5.13', '0.7.6', '0.8.6', '0.8.19', '0.8.24', '0.8.28', '0.8.30');

const spellings = [
  (key: string) => key,
  (key: string) => key.replaceAll('_', '-'),
  (key: string) => key.toUpperCase(),
  (key: string) => key.replace(/_(.)/g, (_, letter: string) => letter.toUpperCase()),
];

function profileSpelled(spell: (key: string) => string): fc.Arbitrary<Record<string, unknown>> {
  return fc
    .record(
      {
        src: fc.constantFrom('src', 'code'),
        libs: fc.constantFrom(['lib'], ['deps', 'lib'], ['node_modules', 'lib']),
        remappings,
        solc: release,
        solc_version: release,
        optimizer: fc.boolean(),
        optimizer_runs: fc.constantFrom(0, 1, 1000),
        via_ir: fc.boolean(),
        evm_version: fc.constantFrom('paris', 'Cancun', 'berlin', 'prague'),
        auto_detect_remappings: fc.constantFrom(true, true, true, false),
      },
      { requiredKeys: [] },
    )
    .map((values) => Object.fromEntries(Object.entries(values).map(([key, value]) => [spell(key), value])));
}

const configs: fc.Arbitrary<Files> = fc.constantFrom(...spellings).chain((spell) => {
  const profile = profileSpelled(spell);
  return fc
    .record({
      own: profile,
      ci: profile,
      base: profile,
      global: rarely(profile),
      form: fc.constantFrom('plain', 'bare', 'capitals', 'extend-arrays', 'replace-arrays'),
    })
    .map(({ own, ci, base, global, form }) => {
      const link = form.endsWith('arrays') && { extends: { path: 'base.toml', strategy: form } };
      const profiles = { [form === 'capitals' ? 'Default' : 'default']: { ...own, ...link }, ci };
      return {
        'foundry.toml': stringify(form === 'bare' ? profiles : { profile: profiles }),
        'base.toml': stringify({ profile: { default: base } }),
        ...(global && { 'home/.foundry/foundry.toml': stringify({ profile: { default: global } }) }),
      };
    });
});

function librariesIn(folder: string, depth: number): fc.Arbitrary<Files> {
  const library = fc.record({
    name: fc.constantFrom('math', 'vault', 'oz', 'token', '@oz/token'),
    sources: some(
      'src',
      'src/a',
      'src/lib',
      'contracts',
      'contracts/a',
      'contracts/b',
      'code',
      'test',
      '.',
      'p/contracts',
    ),
    config: fc.option(
      fc.record({ src: fc.constantFrom('src', 'contracts', 'code'), remappings }, { requiredKeys: [] }),
      { freq: 2 },
    ),
    listed: rarely(remappings),
    nested: depth > 0 ? librariesIn('lib', depth - 1) : fc.constant({}),
  });
  return fc.uniqueArray(library, { maxLength: depth + 1, selector: ({ name }) => name }).map((all) =>
    Object.fromEntries(
      all.flatMap(({ name, sources, config, listed, nested }) =>
        Object.entries<string>({
          ...Object.fromEntries(sources.map((each) => [`${each}/A.sol`, ''])),
          ...(config && { 'foundry.toml': stringify({ profile: { default: config } }) }),
          ...(listed && { 'remappings.txt': listed.join('\n') }),
          ...nested,
        }).map(([path, content]) => [posix.join(folder, name, path), content]),
      ),
    ),
  );
}

const variables = fc
  .record({
    FOUNDRY_PROFILE: fc.constantFrom(undefined, undefined, 'ci', 'CI', 'absent'),
    FOUNDRY_SOLC: rarely(release),
    FOUNDRY_SOLC_VERSION: rarely(release),
    FOUNDRY_OPTIMIZER: rarely(fc.constantFrom('true', 'false')),
    FOUNDRY_OPTIMIZER_RUNS: rarely(fc.constant('7')),
    FOUNDRY_VIA_IR: rarely(fc.constantFrom('true', 'false')),
    FOUNDRY_EVM_VERSION: rarely(fc.constant('london')),
    FOUNDRY_SRC: rarely(fc.constant('code')),
    FOUNDRY_REMAPPINGS: rarely(fc.constant('math/=set/')),
    DAPP_BUILD_OPTIMIZE: rarely(fc.constantFrom('0', '1')),
  })
  .map((all) => Object.fromEntries(Object.entries(all).filter(([, value]) => value !== undefined)));

const projects = fc.record({
  files: fc
    .tuple(
      configs,
      librariesIn('lib', 2),
      rarely(librariesIn('deps', 0)),
      rarely(librariesIn('node_modules', 0)),
      rarely(remappings.map((lines) => ({ 'remappings.txt': lines.join('\n') }))),
      rarely(fc.constant({ '.env': '# ours\nexport FOUNDRY_OPTIMIZER_RUNS="33"\n' })),
    )
    .map((parts): Files => Object.assign({ 'src/A.sol': '', 'code/A.sol': '' }, ...parts)),
  variables,
});

function tidied(lines: string[]): string[] {
  return lines
    .map((line) => line.replace(/=(.*)/, (_, target: string) => `=${posix.normalize(target)}`))
    .sort();
}

test('generated Foundry projects are read as forge reads them', () => {
  const property = fc.property(projects, ({ files, variables }) => {
    const root = projectOf(files);
    const env = { ...variables, HOME: join(root, 'home') };
    const forge = (...args: string[]): string =>
      execFileSync(command as string, [...launcher, ...args], {
        cwd: root,
        env,
        encoding: 'utf8',
        stdio: 'pipe',
      });
    const theirs = JSON.parse(forge('config', '--json'));
    const { sourceFolders, libraryFolders, remappings, compilers } = layoutAround(root, env);
    const [settings] = compilers;
    const [solc = null] = settings.releases;
    const ours = {
      src: sourceFolders.map((folder) => relative(root, folder))[0],
      libs: libraryFolders.map((folder) => relative(root, folder)),
      solc,
      optimizer: settings.optimizer,
      optimizer_runs: settings.runs,
      via_ir: settings.viaIR,
      evm_version: solc ? evmVersionFor(settings, solc) : settings.evmVersion,
      remappings: tidied(remappings),
    };
    const expected = { ...theirs, remappings: tidied(theirs.remappings) };
    expect(ours).toEqual(Object.fromEntries(Object.keys(ours).map((key) => [key, expected[key]])));
    // This command also lists remappings that a build drops.
    expect(tidied(forge('remappings').trim().split('\n'))).toEqual(expect.arrayContaining(ours.remappings));
  });
  fc.assert(property, {
    seed: Number(process.env.SOLDIFF_TEST_SEED ?? 1),
    numRuns: Number(process.env.SOLDIFF_TEST_LAYOUTS ?? 20),
  });
});
