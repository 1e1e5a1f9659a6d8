import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { packagePath } from '../../../harness/io/package.ts';
import { scratchFolder } from '../compilers/fixtures.ts';
import { bank, built, optionsFor, payOut, tokenWith } from './fixtures.ts';

const burn = 'balanceOf[from] -= amount; totalSupply -= amount;';

describe('the ERC-20 ledger', () => {
  test.each([
    ['taken', tokenWith({}, `function burnFrom(address from, uint256 amount) external { ${burn} }`)],
    [
      'allowance',
      tokenWith(
        {},
        `function burnFrom(address from, uint256 amount) external { require(allowance[from][msg.sender] >= amount); ${burn} }`,
      ),
    ],
    ['supply', tokenWith({}, 'function burn(uint256 amount) external { balanceOf[msg.sender] -= amount; }')],
    ['event', tokenWith({ approve: 'allowance[msg.sender][spender] = amount; return true;' })],
    [
      'approve',
      tokenWith({
        approve:
          'allowance[msg.sender][spender] += amount; emit Approval(msg.sender, spender, amount); return true;',
      }),
    ],
    [
      'transfer',
      tokenWith({
        transfer: `(uint256 a, uint256 b) = (balanceOf[msg.sender], balanceOf[to]);
          balanceOf[msg.sender] = a - amount; balanceOf[to] = b + amount; emit Transfer(msg.sender, to, amount); return true;`,
      }),
    ],
  ])('finds a breach of the rule %s', async (rule, source) => {
    const { findings } = await built.audit(optionsFor(source));
    expect(findings.map((finding) => `${finding.kind} ${finding.rule}`)).toContain(`erc20 ${rule}`);
  });

  test("takes an owner's powers, operators, a sale and an announced fee for what they are", async () => {
    const source = tokenWith(
      {
        transfer:
          'uint256 fee = amount / 100; move(msg.sender, to, amount - fee); move(msg.sender, owner, fee); return true;',
      },
      `mapping(address => mapping(address => bool)) operators;
       function authorise(address operator) external { operators[msg.sender][operator] = true; }
       function operate(address from, uint256 amount) external { require(operators[from][msg.sender]); ${burn} }
       function seize(address from, uint256 amount) external { require(msg.sender == owner); ${burn} }
       function handOver(address next) external { require(msg.sender == owner); owner = next; move(msg.sender, next, balanceOf[msg.sender]); }
       function buy() external payable { move(owner, msg.sender, msg.value); }`,
    );
    const { findings, notes, contracts } = await built.audit(optionsFor(source, { calls: 5000 }));
    expect(findings).toEqual([]);
    expect(notes.map(({ kind }) => kind)).toContain('erc20-deviation');
    expect(contracts[0]?.erc20).toBe(true);
  });

  test.each(['Token2', 'Token5'])('finds nothing in %s, which is built on OpenZeppelin', async (name) => {
    const path = packagePath('bench', 'contracts', `${name}.sol`);
    const { findings, contracts } = await built.audit({
      path,
      seed: 1,
      calls: 2000,
      workers: 1,
      out: join(scratchFolder(), 'run'),
    });
    expect(findings).toEqual([]);
    expect(contracts).toMatchObject([{ name, erc20: true }]);
  });
});

describe('re-entry', () => {
  test('is reported when it takes out more ether', async () => {
    const { findings } = await built.audit(
      optionsFor(bank(`${payOut} credit[msg.sender] = 0;`), { calls: 600 }),
    );
    expect(findings).toMatchObject([{ kind: 'reentrancy', line: 5, deployerOnly: false }]);
    expect(findings[0]?.calls.at(-1)).toBe('caller: withdraw(), and when called back withdraw()');
  });

  test.each([
    `credit[msg.sender] = 0; ${payOut}`,
    'payable(msg.sender).transfer(amount); credit[msg.sender] = 0;',
  ])('is not reported for %s', async (withdrawal) =>
    expect((await built.audit(optionsFor(bank(withdrawal), { calls: 600 }))).exitCode).toBe(0),
  );
});
