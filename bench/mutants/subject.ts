/** One compiler whose helpers can be changed between compilations. */

import { WarmCompilers } from '../../harness/compilers/cache.ts';
import type { StandardInput } from '../../harness/compilers/input.ts';
import { type Compilation, readOutput } from '../../harness/compilers/output.ts';
import { describeThrown, loadSoljson, type Soljson } from '../../harness/compilers/soljson.ts';
import type { Compiler } from '../../harness/compilers/spec.ts';
import { install, type Template, templatesIn } from './templates.ts';

const timeoutMs = 60_000;

export class Subject extends WarmCompilers {
  readonly templates: Template[];
  private readonly path: string;
  private soljson: Soljson;
  private changed = new Map<Template, string[]>();

  constructor(path: string) {
    super();
    this.path = path;
    this.soljson = this.load();
    this.templates = templatesIn(this.soljson.memory());
  }

  /** All other helpers are as solc has them. */
  change(changed: Map<Template, string[]>): void {
    const memory = this.soljson.memory();
    for (const template of this.changed.keys()) install(memory, template, template.lines);
    for (const [template, lines] of changed) install(memory, template, lines);
    this.changed = changed;
  }

  output(input: StandardInput): string {
    try {
      if (this.soljson.growthMb() > 400) this.reload();
      return this.soljson.compile(JSON.stringify(input), timeoutMs);
    } catch (thrown) {
      this.reload();
      return JSON.stringify({ errors: [{ type: 'Exception', message: describeThrown(thrown) }] });
    }
  }

  override compile(_: Compiler, input: StandardInput): Compilation {
    return { ...readOutput(this.output(input)), cpuSeconds: 0 };
  }

  private load(): Soljson {
    return loadSoljson(this.path, { rewrite: { coverage: false } });
  }

  private reload(): void {
    this.soljson = this.load();
    this.change(this.changed);
  }
}
