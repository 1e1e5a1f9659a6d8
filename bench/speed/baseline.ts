/** The plain way to make soldiff's checks: one function per compilation, and each call through `runTx` on a default VM. */
import { Common, Mainnet } from '@ethereumjs/common';
import { createLegacyTx } from '@ethereumjs/tx';
import { Account, bytesToHex, createAddressFromString } from '@ethereumjs/util';
import { createVM, type RunTxResult, runTx } from '@ethereumjs/vm';
import { printSources } from '../../generators/printer/program.ts';
import { withoutUnused } from '../../generators/reducers/definitions.ts';
import type { Case } from '../../generators/syntax/case.ts';
import { mainContract } from '../../generators/syntax/program.ts';
import type { WarmCompilers } from '../../harness/compilers/cache.ts';
import { standardInput } from '../../harness/compilers/input.ts';
import { type Configuration, targetOf } from '../../harness/compilers/matrix.ts';
import { callGas, senderFunds } from '../../harness/evm/engine.ts';
import { createdAddress, link } from '../../harness/evm/link.ts';
import { type Step, scriptOf } from '../../oracles/judge.ts';
import { deployer, type Hex, libraryDeployer, senders } from '../../oracles/script.ts';
import { semanticsKey, semanticsOf } from '../../oracles/semantics.ts';

/** Senders are impersonated. Signing would make this slower still, and is no part of the work. */
async function defaultVm(
  hardfork: string,
): Promise<(sender: Hex, data: Hex, to?: Hex) => Promise<RunTxResult>> {
  const common = new Common({ chain: Mainnet, hardfork });
  const vm = await createVM({ common });
  for (const sender of [...senders, libraryDeployer])
    await vm.stateManager.putAccount(createAddressFromString(sender), new Account(0n, senderFunds));
  return (sender, data, to) => {
    const tx = createLegacyTx({ to, data, gasLimit: callGas, gasPrice: 10n }, { common, freeze: false });
    tx.getSenderAddress = () => createAddressFromString(sender);
    return runTx(vm, {
      tx,
      skipNonce: true,
      skipBlockGasLimitValidation: true,
      skipHardForkValidation: true,
    });
  };
}

/** Gives the number of checks. Like soldiff, it runs the model once for each semantics. */
export async function runBaseline(
  compilers: WarmCompilers,
  whole: Case,
  matrix: Configuration[],
): Promise<number> {
  let checks = 0;
  for (const name of new Set(whole.calls.map((call) => call.name))) {
    const testCase = withoutUnused({ ...whole, calls: whole.calls.filter((call) => call.name === name) });
    const scripts = new Map<string, Step[]>();
    for (const configuration of matrix) {
      const target = targetOf(configuration, testCase.tuning);
      const semantics = semanticsOf(target);
      const script = scripts.get(semanticsKey(semantics)) ?? scriptOf(testCase, semantics);
      scripts.set(semanticsKey(semantics), script);
      const compilation = compilers.compile(
        configuration.compiler,
        standardInput(printSources(testCase.program, target), target, testCase.tuning),
      );
      if (compilation.status !== 'compiled') continue;
      const { libraries, main } = link(compilation.contracts, mainContract);
      const send = await defaultVm(target.evmVersion);
      for (const { code } of libraries) await send(libraryDeployer, code);
      await send(deployer, main);
      for (const { message, expectation } of script.slice(1)) {
        const { execResult } = await send(message.sender, message.data, createdAddress(deployer, 0));
        const agrees =
          expectation.status === 'return'
            ? bytesToHex(execResult.returnValue) === expectation.data
            : execResult.exceptionError !== undefined;
        checks += Number(agrees);
      }
    }
  }
  return checks;
}
