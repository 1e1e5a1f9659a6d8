import { describe, expect, test } from 'vitest';
import type { Settings } from '../../../../harness/contracts/project/common/settings.ts';
import { loadProject, type Project } from '../../../../harness/contracts/project/load.ts';
import { unitOf, unitsOf } from '../../../../harness/contracts/project/units.ts';
import { projectOf } from '../fixtures.ts';

const source = 'pragma solidity ^0.8.0; contract A {}';

function load(config: string, files: Record<string, string> = {}, environment = {}): Project {
  const name = /^(import|export) /.test(config) ? 'hardhat.config.ts' : 'hardhat.config.js';
  return loadProject(projectOf({ [name]: config, 'contracts/A.sol': source, ...files }), [], environment);
}

function settingsOf(project: Project, name = 'contracts/A.sol'): Settings {
  return unitOf(project, [name]).settings;
}

describe('a Hardhat config', () => {
  test('applies an override to its file alone, and not to the files that import it', async () => {
    const project = load(
      'module.exports = { solidity: { compilers: [{ version: "0.8.20" }], overrides: { "contracts/Big.sol": { version: "0.8.28", settings: { viaIR: true, optimizer: { enabled: true, runs: 1 } } } } } };',
      { 'contracts/Big.sol': source, 'contracts/User.sol': 'import "./Big.sol";' },
    );
    const units = await unitsOf(project);
    expect(
      units.map(({ unit: { entries, settings }, releases }) => [
        entries,
        releases,
        settings.viaIR,
        settings.runs,
      ]),
    ).toEqual([
      [['contracts/A.sol', 'contracts/User.sol'], ['0.8.20'], undefined, undefined],
      [['contracts/Big.sol'], ['0.8.28'], true, 1],
    ]);
  });

  test('gives each compiler its own settings, and each file the newest that it allows', () => {
    const project = load(
      'module.exports = { solidity: { compilers: [{ version: "0.7.6", settings: { optimizer: { enabled: true } } }, { version: "0.8.9" }, { version: "0.8.24" }] } };',
      { 'contracts/Old.sol': 'pragma solidity ^0.7.0;' },
    );
    expect(settingsOf(project)).toMatchObject({
      releases: ['0.8.24'],
      optimizer: undefined,
      evmVersion: 'paris',
    });
    expect(settingsOf(project, 'contracts/Old.sol')).toMatchObject({
      releases: ['0.7.6'],
      optimizer: true,
      evmVersion: undefined,
    });
  });

  const wanted = '{ version: "0.8.19", settings: { optimizer: { enabled: true, runs: 1000 } } }';
  test.each([
    'module.exports = { solidity: { version: "0.8.19", settings: { optimizer: { details: { yul: true }, enabled: true, runs: 1e3 } } } };',
    `module.exports = { zksolc: { version: "0.9.1", settings: { viaIR: true } }, solidity: ${wanted}, x: /'/ };`,
    `const v = 19, optimizer = { enabled: !false, runs: 10 ** 3 }; exports.solidity = { version: \`0.8.\${v}\`, settings: { ...{ optimizer } } };`,
    `import type { C } from "hardhat/config"; const config: C = { solidity: ${wanted} as const } satisfies C; export default config;`,
    `import { defineConfig } from "hardhat/config"; export default defineConfig({ solidity: { profiles: { default: ${wanted} } } });`,
    'import base from "./base.js"; export default { ...base };',
    'const { solidity } = require("./base"); module.exports = { solidity };',
    'module.exports = { solidity: { compilers: ["0.8.19"].map((version) => ({ version, settings: of(1000) })) } }; function of(runs) { return { optimizer: { enabled: true, runs } }; }',
    `const c = { solidity: { compilers: [] } }; c.solidity.compilers.push(${wanted}); module.exports = c; if (process.env.KEY) c.networks = {};`,
  ])('is read in full: %s', (config) => {
    const project = load(config, { 'base.js': `module.exports = { solidity: ${wanted} };` });
    expect(settingsOf(project)).toMatchObject({
      releases: ['0.8.19'],
      optimizer: true,
      runs: 1000,
      viaIR: undefined,
      notes: [],
    });
    expect(project.notes).toEqual([]);
  });

  test.each([
    [
      'module.exports = { solidity: { version: "0.8.19",\nsettings: { viaIR: process.env.IR === "1" } } };',
      'js:2: solidity.settings.viaIR',
    ],
    ['module.exports = { solidity: { version: process.env.SOLC || "0.8.19" } };', 'js:1: solidity.version'],
    [
      'const s = { viaIR: false };\nif (process.env.CI) s.viaIR = true; module.exports = { solidity: { settings: s } };',
      'js:2: solidity.settings.viaIR',
    ],
    [
      'const s = { version: "0.8.19" };\nrequire("tune")(s); module.exports = { solidity: s };',
      'js:2: part of solidity',
    ],
    ['module.exports = { solidity: "0.8.19", ...require("shared") };', 'js:1: part of the exported object'],
    ['module.exports = require("shared");', 'js:1: solidity'],
    ['const f = () => f(); module.exports = { solidity: f() };', 'js:1: solidity'],
    ['module.exports = { solidity: "0.8.19", paths: { sources: process.env.SRC } };', 'js:1: paths.sources'],
  ])('names what only running it would tell: %s', (config, setting) => {
    expect(load(config).notes).toContain(
      `hardhat.config.${setting} could not be read without running the config, and is not applied`,
    );
  });

  test('names the settings that are not applied', () => {
    const project = load(
      'module.exports = { solidity: { version: "0.8.19", settings: { debug: { revertStrings: "strip" }, outputSelection: { a: 1 } } } };',
    );
    expect(settingsOf(project).notes).toEqual(['hardhat.config.js: debug is not applied']);
  });

  test('of Hardhat 3 has the profile that HARDHAT_BUILD_PROFILE names, and the EVM version of solc', () => {
    const config =
      'export default { solidity: { profiles: { default: { version: "0.8.28" }, production: { version: "0.8.28", settings: { viaIR: true } } } } };';
    expect(settingsOf(load(config))).toMatchObject({ viaIR: undefined, evmVersion: undefined });
    expect(load(config).notes).toEqual([expect.stringContaining('the profile production is not applied')]);
    expect(settingsOf(load(config, {}, { HARDHAT_BUILD_PROFILE: 'production' })).viaIR).toBe(true);
  });

  test.each(['["./a", "b"]', '{ solidity: ["a", "b"] }'])('may list its sources as %s', (sources) => {
    const project = load(`export default { paths: { sources: ${sources} } };`, {
      'a/A.sol': '',
      'b/B.sol': '',
    });
    expect(project.entries).toEqual(['a/A.sol', 'b/B.sol']);
  });

  test.each([
    ['module.exports = {', /hardhat\.config\.js is not valid: Unexpected token \(1:18\)/],
    [
      'module.exports = { solidity: { settings: { viaIR: "yes" } } };',
      /not valid in solidity.*settings\.viaIR/s,
    ],
    ['module.exports = { paths: { sources: "scr" } };', /names the source folder "scr", and there is none/],
  ])('is refused with its cause: %s', (config, message) => {
    expect(() => load(config)).toThrow(message);
  });
});

describe("Hardhat's build-info", () => {
  const config = 'module.exports = { solidity: { version: "0.8.19", settings: require("shared") } };';
  const importer = 'import "./A.sol";';
  const infoOf = (sources: Record<string, string>, runs: number, more = {}): string =>
    JSON.stringify({
      solcVersion: '0.8.19',
      input: {
        sources: Object.fromEntries(Object.entries(sources).map(([name, content]) => [name, { content }])),
        settings: { optimizer: { enabled: true, runs } },
      },
      ...more,
    });
  const both = { 'contracts/A.sol': source, 'contracts/B.sol': importer };

  test('goes before the config, each file having the build that its artifacts name', () => {
    const project = load(config, {
      ...both,
      'artifacts/build-info/a.json': infoOf({ 'contracts/A.sol': source }, 1),
      'artifacts/build-info/b.json': infoOf(both, 2),
      'artifacts/contracts/A.sol/A.dbg.json': '{ "buildInfo": "../../build-info/a.json" }',
    });
    expect(settingsOf(project)).toMatchObject({ runs: 1, origin: 'artifacts/build-info/a.json' });
    expect(settingsOf(project, 'contracts/B.sol').runs).toBe(2);
  });

  test('of Hardhat 3 is matched through its own names', () => {
    const userSourceNameMap = { 'contracts/A.sol': 'project/contracts/A.sol' };
    const info = infoOf({ 'project/contracts/A.sol': source }, 3, { userSourceNameMap });
    const project = load(config, {
      'artifacts/build-info/a.json': info,
      'artifacts/build-info/a.output.json': '{}',
    });
    expect(settingsOf(project).runs).toBe(3);
    expect(project.notes.join()).not.toContain('output.json');
  });

  test('is passed over once a file or one of its imports has changed, or if it is damaged', () => {
    const project = load(config, {
      ...both,
      'artifacts/build-info/b.json': infoOf({ ...both, 'contracts/A.sol': 'contract Older {}' }, 2),
      'artifacts/build-info/cut.json': '{"solcV',
    });
    expect(settingsOf(project, 'contracts/B.sol')).toMatchObject({
      runs: undefined,
      origin: 'hardhat.config.js',
    });
    expect(project.notes.slice(1)).toEqual([
      'artifacts/build-info/cut.json could not be read as a build-info file',
      'no build-info is current for contracts/A.sol, contracts/B.sol, so the config is used',
    ]);
  });
});
