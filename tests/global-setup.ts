import { spawnSync } from 'node:child_process';
import { defaultCompilers } from '../harness/compilers/matrix.ts';
import { resolveCompilers } from '../harness/compilers/resolve.ts';

/** Releases that tests use beside the default matrix. */
const releases = ['0.4.21', '0.4.23', '0.4.24', '0.4.25', '0.8.13'];

export default async function setup(): Promise<void> {
  // Worker threads and the binary run from dist/. SOLDIFF_TEST_BUILD=0 tests without building it again.
  if (process.env.SOLDIFF_TEST_BUILD !== '0') {
    const { status } = spawnSync('npm run --silent build', { shell: true, stdio: 'inherit' });
    if (status !== 0) throw new Error('The build failed');
  }
  await resolveCompilers([...defaultCompilers, ...releases], { onProgress: console.error });
}
