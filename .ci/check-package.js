// Installs the packed package outside the checkout, runs the README's commands there, and type-checks an import.
import { execFile } from 'node:child_process';
import { cpSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';

const folder = mkdtempSync(join(tmpdir(), 'soldiff größe '));

async function run(command, cwd, ...codes) {
  const started = Date.now();
  const env = { ...process.env, FOLDER: folder, MODULES: resolve('node_modules') };
  const { status, stdout, stderr } = await new Promise((done) =>
    execFile('bash', ['-c', command], { cwd, env }, (error, stdout, stderr) =>
      done({ status: error ? error.code : 0, stdout, stderr }),
    ),
  );
  console.log(`$ ${command}  (${Math.round((Date.now() - started) / 1000)} s)`);
  if (!codes.includes(status))
    throw new Error(`It exited ${status}, not ${codes.join(' or ')}.\n${stdout}${stderr}`);
}

try {
  await run('npm pack --ignore-scripts --pack-destination "$FOLDER"', '.', 0);
  writeFileSync(join(folder, 'package.json'), '{ "type": "module" }');
  const tarball = readdirSync(folder).find((name) => name.endsWith('.tgz'));
  await Promise.all([
    run(`npm install --prefer-offline ./${tarball}`, folder, 0),
    // Its seed is random, and old releases have bugs that no list names.
    run('npm start -- --time 5s --out "$FOLDER/start"', '.', 0, 1),
  ]);
  cpSync('examples', join(folder, 'examples'), { recursive: true });

  const commands = [...readFileSync('README.md', 'utf8').matchAll(/^npx --no-install soldiff .*$/gm)].map(
    ([line]) => line,
  );
  if (commands.length === 0) throw new Error('The README has no command.');
  // The gate takes longest, so it runs beside the others.
  await Promise.all(
    [true, false].map(async (isGate) => {
      for (const command of commands.filter((each) => each.includes('soldiff gate') === isGate))
        await run(command, folder, Number(/# exits (\d)/.exec(command)?.[1] ?? 0));
    }),
  );

  writeFileSync(
    join(folder, 'use.ts'),
    `import { type Finding, fuzz } from 'soldiff';
    const { findings, stats } = await fuzz({ solc: ['latest'], pipeline: ['legacy'], mode: 'arithmetic', seed: 1, programs: 3 });
    const typed: Finding[] = findings;
    // @ts-expect-error: the options are typed
    void (() => fuzz({ seed: '1' }));
    if (stats.checks === 0 || typed.length > 0) throw new Error('The library gave another result.');`,
  );
  await run(
    '"$MODULES/.bin/tsc" --strict --module nodenext --target es2023 use.ts && node use.js',
    folder,
    0,
  );
} finally {
  rmSync(folder, { recursive: true, force: true });
}
