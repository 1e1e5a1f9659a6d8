// Installs the packed package outside the checkout, runs the README's commands there, and type-checks an import.
import { spawnSync } from 'node:child_process';
import { cpSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';

const folder = mkdtempSync(join(tmpdir(), 'soldiff größe '));

function run(command, cwd, ...codes) {
  const started = Date.now();
  const { status, stdout, stderr } = spawnSync('bash', ['-c', command], {
    cwd,
    encoding: 'utf8',
    env: { ...process.env, FOLDER: folder, MODULES: resolve('node_modules') },
  });
  console.log(`$ ${command}  (${Math.round((Date.now() - started) / 1000)} s)`);
  if (!codes.includes(status))
    throw new Error(`It exited ${status}, not ${codes.join(' or ')}.\n${stdout}${stderr}`);
}

try {
  // Its seed is random, and old releases have bugs that no list names.
  run('npm start -- --time 5s --out "$FOLDER/start"', '.', 0, 1);
  run('npm pack --ignore-scripts --pack-destination "$FOLDER"', '.', 0);
  writeFileSync(join(folder, 'package.json'), '{ "type": "module" }');
  run(
    `npm install --prefer-offline ./${readdirSync(folder).find((name) => name.endsWith('.tgz'))}`,
    folder,
    0,
  );
  cpSync('examples', join(folder, 'examples'), { recursive: true });

  const commands = [...readFileSync('README.md', 'utf8').matchAll(/^npx --no-install soldiff .*$/gm)].map(
    ([line]) => line,
  );
  if (commands.length === 0) throw new Error('The README has no command.');
  for (const command of commands) run(command, folder, Number(/# exits (\d)/.exec(command)?.[1] ?? 0));

  writeFileSync(
    join(folder, 'use.ts'),
    `import { type Finding, fuzz } from 'soldiff';
    const { findings, stats } = await fuzz({ solc: ['latest'], pipeline: ['legacy'], mode: 'arithmetic', seed: 1, programs: 3 });
    const typed: Finding[] = findings;
    // @ts-expect-error: the options are typed
    void (() => fuzz({ seed: '1' }));
    if (stats.checks === 0 || typed.length > 0) throw new Error('The library gave another result.');`,
  );
  run('"$MODULES/.bin/tsc" --strict --module nodenext --target es2023 use.ts && node use.js', folder, 0);
} finally {
  rmSync(folder, { recursive: true, force: true });
}
