// Lets `npm start` and `npm test` work on a fresh clone. It runs before any dependency exists, so it is
// plain JavaScript.
import { execSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';

const readJson = (path) => JSON.parse(readFileSync(path, 'utf8'));

function isInstalled([folder, { version, optional, devOptional }]) {
  // The project itself, and binaries for other platforms.
  if (folder === '' || optional || devOptional) return true;
  const manifest = `${folder}/package.json`;
  return existsSync(manifest) && readJson(manifest).version === version;
}

// npm writes its hidden lockfile last, so an interrupted install has none.
const finished = existsSync('node_modules/.package-lock.json');
if (!finished || !Object.entries(readJson('package-lock.json').packages).every(isInstalled)) {
  try {
    execSync('npm ci --include=dev --no-audit --no-fund', { stdio: ['ignore', 2, 2] });
  } catch {
    // npm has said why.
    process.exitCode = 3;
  }
}
