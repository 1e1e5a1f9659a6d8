// Writes config.schema.json from the commands' flags. A test fails when the two differ.
import { writeFileSync } from 'node:fs';
import { configSchema } from '../dist/harness/cli/config.js';
import { createProgram } from '../dist/harness/cli/program.js';

writeFileSync(
  new URL('../config.schema.json', import.meta.url),
  `${JSON.stringify(configSchema(createProgram()), null, 2)}\n`,
);
