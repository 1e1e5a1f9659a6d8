import { symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { loadProject } from '../../../../harness/contracts/project/load.ts';
import { unitsOf } from '../../../../harness/contracts/project/units.ts';
import { built, projectOf } from '../fixtures.ts';

describe('a project', () => {
  test('of Foundry gets its remappings, libraries and settings, and reports the file on disk', async () => {
    const root = projectOf({
      'foundry.toml':
        '\uFEFF[profile.default]\r\nsrc = "code"\r\nsolc = "0.7.6"\r\nremappings = ["@b/=lib/b/contracts"]',
      'remappings.txt': '# ours\r\n@c/ = vendor/c/\r\n',
      'code/Main.sol':
        'pragma solidity >=0.6.0; import "a/A.sol"; import {B} from "@b/B.sol"; import "@c/C.sol";\n// import "gone.sol";\ncontract Main is A, B, C {}',
      'lib/a/src/A.sol': 'import "./deep/../Z.sol"; contract A is Z {}',
      'lib/a/src/Z.sol':
        'contract Z {\r\n function f(uint8 x) external pure returns (uint8) {\r\n return x + 1; } }',
      'lib/b/contracts/B.sol': 'contract B {}',
      'vendor/c/C.sol': 'contract C {}',
      'test/Main.t.sol': 'not Solidity',
    });
    const { findings, contracts } = await built.audit({
      path: root,
      seed: 1,
      calls: 100,
      out: join(root, 'run'),
    });
    expect(contracts).toMatchObject([{ name: 'Main', configuration: '0.7.6/legacy' }]);
    expect(findings).toMatchObject([{ file: join(root, 'lib/a/src/Z.sol'), line: 3 }]);
  });

  test('of Hardhat is read without running its config, and split by its pragmas', async () => {
    const root = projectOf({
      'hardhat.config.js':
        "process.exit(9); module.exports = { solidity: { version: '0.8.20', settings: { optimizer: { enabled: true, runs: 1_000 } } } };",
      'contracts/New.sol': 'pragma solidity ^0.8.0; import "@scope/pkg/P.sol";',
      'contracts/Old.sol': 'pragma solidity >=0.4.22<0.6.0;',
      'node_modules/@scope/pkg/P.sol': 'import "./Q.sol";',
      'node_modules/@scope/pkg/Q.sol': '',
    });
    const project = loadProject(root);
    expect(project.compilers).toMatchObject([{ optimizer: true, runs: 1000 }]);
    expect(
      (await unitsOf(project)).map(({ unit, releases }) => [Object.keys(unit.sources), releases]),
    ).toEqual([
      [['contracts/New.sol', '@scope/pkg/P.sol', '@scope/pkg/Q.sol'], ['0.8.20']],
      [['contracts/Old.sol'], ['0.5.17', '0.4.26']],
    ]);
  });

  test('whose foundry.toml names a source folder that is not there is refused', () => {
    const root = projectOf({
      'foundry.toml': '[profile.default]\nsrc = "scr"',
      'src/A.sol': 'contract A {}',
    });
    expect(() => loadProject(root)).toThrow(/names the source folder "scr", and there is none/);
  });

  test('gives a file the pragmas of all that it imports, round a cycle too', async () => {
    const root = projectOf({
      'remappings.txt': '',
      'A.sol': 'import "./B.sol";',
      'B.sol': 'import "./A.sol"; import "./C.sol";',
      'C.sol': 'pragma solidity ^0.6.0;',
      'D.sol': 'pragma solidity ^0.7.0;',
    });
    expect((await unitsOf(loadProject(root))).map(({ unit, releases }) => [unit.entries, releases])).toEqual([
      [['A.sol', 'B.sol', 'C.sol'], ['0.6.12']],
      [['D.sol'], ['0.7.6']],
    ]);
  });

  test('is not compiled to the end once the run is interrupted', async () => {
    const path = projectOf({ 'A.sol': 'contract A { function f() external {} }' });
    await expect(built.audit({ path, signal: AbortSignal.abort() })).rejects.toThrow(
      /Interrupted while compiling/,
    );
  });

  test('in a monorepo takes a remapping that leads upwards', async () => {
    const root = projectOf({
      'app/remappings.txt': 'pkg/=../node_modules/pkg/',
      'app/A.sol': 'import "pkg/a/P.sol"; contract A is Q {}',
      'node_modules/pkg/a/P.sol': 'import "../Q.sol";',
      'node_modules/pkg/Q.sol': 'contract Q { function f() external {} }',
    });
    expect((await built.audit({ path: join(root, 'app'), calls: 5, out: join(root, 'run') })).exitCode).toBe(
      0,
    );
  });

  test('may be a standard-JSON input with comments', () => {
    const root = projectOf({
      'input.json':
        '{ // ours\n"sources": { "A.sol": { "content": "import \\"@x/B.sol\\";" }, "@x/B.sol": { "content": "" }, }, "settings": { "viaIR": true } }',
    });
    expect(loadProject(join(root, 'input.json'))).toMatchObject({
      entries: ['A.sol'],
      compilers: [{ viaIR: true }],
    });
  });

  test('cannot import from outside itself, by a path or by a link, unless that is allowed', () => {
    const root = projectOf({
      'p/package.json': '{}',
      'p/A.sol': 'import "../out/S.sol";',
      'p/B.sol': '\nimport "./link.sol";',
      'out/S.sol': '',
    });
    symlinkSync(join(root, 'out/S.sol'), join(root, 'p/link.sol'));
    expect(() => loadProject(join(root, 'p/A.sol'))).toThrow(/A\.sol:1: .* lies outside the project/);
    expect(() => loadProject(join(root, 'p/B.sol'))).toThrow(/B\.sol:2: .* lies outside the project/);
    expect(loadProject(join(root, 'p/A.sol'), [join(root, 'out')]).sources.size).toBe(2);
  });

  test.each([
    [{ 'A.sol': 'import "pkg/B.sol";' }, /A\.sol:1: the import "pkg\/B\.sol" is not found/],
    [{ 'A.sol': '', 'remappings.txt': 'a/=b/\nnonsense' }, /remappings\.txt:2: 'nonsense' is no remapping/],
    [{ 'A.sol': '', 'foundry.toml': '[profile' }, /foundry\.toml is not valid/],
    [
      { 'A.sol': Buffer.from('// é\ncontract A { string s = "é"; }', 'latin1') },
      /A\.sol:2: the file is not in UTF-8/,
    ],
    [{ 'A.txt': '' }, /holds no \.sol file/],
  ])('names the cause of bad input %#', (files, message) => {
    expect(() => loadProject(projectOf(files))).toThrow(message);
  });

  test('names each file that it leaves out, and those that import a broken one', () => {
    const root = projectOf({
      'package.json': '{}',
      'A.sol': 'import "./B.sol";',
      'B.sol': 'import "gone/G.sol";',
      'C.sol': '',
      'C.T.sol': '',
      'E.SOL': '',
      'D.sol': Buffer.from('contract D { string s = "é"; }', 'latin1'),
    });
    const missing = expect.stringMatching(/B\.sol:1: the import "gone\/G\.sol" is not found/);
    expect(loadProject(root)).toMatchObject({
      entries: ['C.sol', 'E.SOL'],
      unreadable: [
        { file: join(root, 'A.sol'), reason: missing },
        { file: join(root, 'B.sol'), reason: missing },
        { file: join(root, 'D.sol'), reason: expect.stringContaining('not in UTF-8') },
      ],
      notes: [`tests and scripts are not searched: ${join(root, 'C.T.sol')}`],
    });
  });

  test('names pragmas that no release meets', async () => {
    const root = projectOf({
      'A.sol': 'pragma solidity ^0.8.0; import "./B.sol";',
      'B.sol': 'pragma solidity 0.7.6;',
    });
    await expect(unitsOf(loadProject(root))).rejects.toThrow(
      /A\.sol asks for \^0\.8\.0; .*B\.sol asks for 0\.7\.6/,
    );
  });
});
