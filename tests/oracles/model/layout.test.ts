import { expect, test } from 'vitest';
import { printProgram, printSources } from '../../../generators/printer/program.ts';
import { contractNamed, mainContract } from '../../../generators/syntax/program.ts';
import { bundledPath } from '../../../harness/compilers/bundled.ts';
import { standardInput } from '../../../harness/compilers/input.ts';
import { loadSoljson } from '../../../harness/compilers/soljson.ts';
import { caseDrawer, numberedCase } from '../../../harness/kinds/generated/draw.ts';
import { Layout } from '../../../oracles/model/layout.ts';
import { newest } from '../../cases.ts';

interface Entry {
  label: string;
  slot: string;
  offset: number;
  type: string;
}
interface SolcLayout {
  storage: Entry[];
  types: Record<string, { label: string; numberOfBytes: string; members?: Entry[] }> | null;
}

const positionOf = ({ slot, offset }: Entry) => ({ slot: BigInt(slot), offset });

test('puts variables and fields where solc says that it does', () => {
  const solc = loadSoljson(bundledPath);
  const compared = { variables: 0, fields: 0, packed: 0 };
  const isEnough = (): boolean => Object.values(compared).every((count) => count >= 8);
  const draw = caseDrawer([newest], { kind: 'general' });
  for (let number = 0; number < 20 || (number < 500 && !isEnough()); number++) {
    const { program } = numberedCase(draw, 1, number);
    const source = printProgram(program, newest);
    const input = standardInput(printSources(program, newest), newest, {});
    input.settings.outputSelection = { '*': { [mainContract]: ['storageLayout', 'transientStorageLayout'] } };
    const { contracts } = JSON.parse(solc.compile(JSON.stringify(input), 60_000));
    // Rejected programs have a test of their own.
    const layouts = Object.values<SolcLayout>(contracts?.['Case.sol']?.[mainContract] ?? {});
    const layout = new Layout(program);
    for (const { storage, types } of layouts) {
      for (const entry of storage) {
        expect(layout.variable(contractNamed(program, mainContract), entry.label), source).toEqual(
          positionOf(entry),
        );
        const bytes = BigInt(types?.[entry.type].numberOfBytes ?? 0);
        const { type } = layout.variables.get(entry.label) ?? expect.unreachable();
        expect(layout.slotsOf(type), source).toBe((bytes + 31n) / 32n);
        compared.variables++;
        if (entry.offset > 0) compared.packed++;
      }
      for (const { label, members = [] } of Object.values(types ?? {})) {
        for (const member of members) {
          expect(layout.field(label.replace('struct ', ''), member.label), source).toEqual(
            positionOf(member),
          );
          compared.fields++;
        }
      }
    }
  }
  expect(isEnough(), JSON.stringify(compared)).toBe(true);
});
