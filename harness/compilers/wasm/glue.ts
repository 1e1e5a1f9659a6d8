/** Reads the JavaScript that Emscripten puts around a compiler's WebAssembly. The names of both sides are minified. */
import { UnknownBuild } from './bytes.ts';

export interface Glue {
  /** What each import is called in the JavaScript, such as `invoke_vii`. */
  imports: Map<string, string>;
  /** The export behind each of the JavaScript's names, such as `stackSave`. */
  exports: Map<string, string>;
}

/** A soljson.js is megabytes of one string, and some tens of kilobytes of code. */
export const shortestBinary = 1_000_000;

/**
 * The file without the WebAssembly that it embeds, which takes half a second to unpack. It then asks for a module
 * of a single byte. Gives nothing for a file that embeds none, such as the asm.js of old releases.
 */
export function withoutBinary(source: string): string | undefined {
  const pieces = source.split('"');
  const index = pieces.findIndex((piece) => piece.length > shortestBinary && !piece.includes(' '));
  if (index < 0 || !source.includes('new WebAssembly.Module(')) return undefined;
  const dataUri = /^data:[\w/-]+;base64,/.exec(pieces[index] as string)?.[0];
  return pieces
    .with(index, dataUri ? `${dataUri}AA==` : '')
    .join('"')
    .replace(/Module\["wasmBinary"\] ?= ?(?=\(?function)/, '$&new Uint8Array(1) || ');
}

export function readGlue(source: string): Glue {
  const table = /\b(?:wasmImports|asmLibraryArg) ?= ?\{([^}]*)\}/.exec(source)?.[1];
  if (!table) throw new UnknownBuild('its imports are not listed');
  const imports = table.matchAll(/"?([\w$]+)"?\s*:\s*([\w$]+)/g);
  const exports = source.matchAll(
    /var ([\w$]+) ?= ?(?:Module\["[\w$]+"\] ?= ?)?(?:wasmExports|asm)\["([\w$]+)"\]/g,
  );
  const byFirst = (matches: Iterable<RegExpMatchArray>): Map<string, string> =>
    new Map(Array.from(matches, ([, key, value]) => [key as string, value as string]));
  return { imports: byFirst(imports), exports: byFirst(exports) };
}
