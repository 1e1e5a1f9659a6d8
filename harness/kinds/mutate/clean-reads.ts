/** Rewrites a test so that its assembly sees no bits outside the type of a variable. */
import type { SemanticTest } from '../../../generators/syntax/isoltest/format.ts';
import { SourceText } from '../../../generators/syntax/solc-ast.ts';
import { applyEdits } from '../../../oracles/contracts/changes/edits.ts';
import { occurrencesIn } from '../../../oracles/contracts/changes/occurrences.ts';
import type { Configuration } from '../../compilers/matrix.ts';
import type { Tools } from '../common/tools.ts';
import { survey } from './trees.ts';

/** Gives nothing if no assembly reads a variable that has such bits. */
export function withCleanReads(
  tools: Tools,
  test: SemanticTest,
  on: Configuration,
): SemanticTest | undefined {
  const { trees = {} } = survey(tools, test, on);
  const parsed = test.sources.flatMap((source) => {
    const ast = trees[source.name]?.ast;
    return ast ? { ...source, ast } : [];
  });
  const texts = parsed.map((source) => new SourceText(source));
  const reads = occurrencesIn(parsed, texts, on.compiler.version).filter(({ settled }) => settled);
  if (reads.length === 0) return undefined;
  const sources = test.sources.map((source) => {
    const edits = reads.flatMap(({ place, settled = [] }) => (place.file === source.name ? settled : []));
    return { ...source, content: applyEdits(source.content, edits, () => '') };
  });
  return { ...test, sources };
}
