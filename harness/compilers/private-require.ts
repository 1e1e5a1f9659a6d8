import { Console } from 'node:console';
import { readFileSync } from 'node:fs';
import { createRequire, isBuiltin } from 'node:module';
import { dirname } from 'node:path';
import { Writable } from 'node:stream';
import { runInThisContext } from 'node:vm';
import { wasm } from './runtime.ts';

const sink = new Writable({ write: (_chunk, _encoding, done) => done() });
const quietConsole = new Console(sink);

/** Emscripten's start-up code adds handlers to `process` that kill it, and exits when a compiler aborts. */
const tameProcess: NodeJS.Process = new Proxy(process, {
  get(real, key) {
    if (key === 'on' || key === 'once' || key === 'addListener') return () => tameProcess;
    if (key === 'stdout' || key === 'stderr') return sink;
    if (key === 'exit') return refuseExit;
    return Reflect.get(real, key);
  },
  set: () => true,
});

function refuseExit(code?: number): never {
  throw new Error(`The compiler called exit(${code ?? 0})`);
}

/** What to run for a file, and with which `WebAssembly`. By default the file itself, with Node's own. */
export type Substitute = (path: string) => { source?: string; runtime?: object };

interface Module {
  exports: unknown;
}

/**
 * Runs a CommonJS file, and those that it requires, outside Node's module cache: every call gives a
 * fresh instance, which is collected once the caller lets go. It is no security boundary.
 */
export function privateRequire(
  path: string,
  substitute?: Substitute,
  loaded = new Map<string, Module>(),
): unknown {
  const known = loaded.get(path);
  if (known) return known.exports;
  const module: Module = { exports: {} };
  loaded.set(path, module);

  const nodeRequire = createRequire(path);
  const require = Object.assign((id: string): unknown => {
    const file = isBuiltin(id) ? '' : nodeRequire.resolve(id);
    return /\.c?js$/.test(file) ? privateRequire(file, substitute, loaded) : nodeRequire(id);
  }, nodeRequire);

  const { source: given, runtime = wasm } = substitute?.(path) ?? {};
  // V8 rejects the asm.js of old releases with a warning, then runs it as the plain JavaScript it is.
  const source = (given ?? readFileSync(path, 'utf8')).replace(/^#!.*/, '').replace('"use asm";', '');
  // Two levels, so that the file may declare a `process` or `console` of its own.
  const outer = runInThisContext(
    `(process, console, WebAssembly) => function (exports, require, module, __filename, __dirname) {${source}\n}`,
    { filename: path },
  );
  outer(tameProcess, quietConsole, runtime).call(
    module.exports,
    module.exports,
    require,
    module,
    path,
    dirname(path),
  );
  return module.exports;
}
