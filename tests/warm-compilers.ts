/** While one thread holds a compiler, V8 shares its machine code with every other thread that loads it. */
import { beforeAll } from 'vitest';
import { caseOf } from './cases.ts';
import { examine } from './harness/fixtures.ts';

beforeAll(() => examine(caseOf([], []), 'latest').then(() => {}));
