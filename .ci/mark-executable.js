// tsc writes no file modes, and Windows has no chmod command.
import { chmodSync, readFileSync } from 'node:fs';

for (const path of Object.values(JSON.parse(readFileSync('package.json', 'utf8')).bin))
  chmodSync(path, 0o755);
