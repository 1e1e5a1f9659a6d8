/** The contracts that soldiff itself puts beside a user's. */

import type { Parameter } from '../../../generators/contracts/abi.ts';
import type { Action } from '../../../oracles/contracts/accounts.ts';
import { erc20 } from '../../../oracles/contracts/erc20.ts';
import { digitsOf } from '../../../oracles/model/bytes.ts';
import type { Contract, Hex } from '../../../oracles/script.ts';
import type { Deployment } from '../../../reports/contracts.ts';
import { entriesOf } from '../../compilers/abi.ts';

export const standInFile = 'soldiff/StandInToken.sol';
export const standInName = 'SoldiffStandInToken';

/**
 * Serves for a constructor parameter that wants a token. Every account starts with a million and
 * needs no allowance. Every release from 0.4.21 on compiles it.
 */
export const standInSource = `contract ${standInName} {
    mapping(address => uint256) gained;
    mapping(address => uint256) lost;
    mapping(address => mapping(address => uint256)) public allowance;
    uint256 minted;
    function decimals() public pure returns (uint8) { return 18; }
    function totalSupply() public view returns (uint256) { return 1e27 + minted; }
    function balanceOf(address who) public view returns (uint256) { return 1e24 + gained[who] - lost[who]; }
    function approve(address who, uint256 amount) public returns (bool) {
        allowance[msg.sender][who] = amount;
        return true;
    }
    function transfer(address to, uint256 amount) public returns (bool) { return transferFrom(msg.sender, to, amount); }
    function transferFrom(address from, address to, uint256 amount) public returns (bool) {
        require(amount <= balanceOf(from));
        lost[from] += amount;
        gained[to] += amount;
        return true;
    }
    function mint(address to, uint256 amount) public returns (bool) {
        require(amount <= 1e30);
        minted += amount;
        gained[to] += amount;
        return true;
    }
}
`;

/** The code of the sender that is a contract, while it has nothing to call back with. */
export const idleCaller: Hex = '0x00';

/** Less than this is the stipend of `transfer` and `send`, with which nothing can be written. */
const gasToCallBack = 30_000;

function push2(value: number): string {
  return `61${value.toString(16).padStart(4, '0')}`;
}

/** Code for the place `at` that answers these selectors with zeros, which read as empty data of any type. It lets others pass. */
function answering(at: number, selectors: string[]): string {
  const code = (end: number): string =>
    [
      '6000',
      ...selectors.map((selector) => `63${selector}60e060020a600035041417`), // or it is the selector of the call
      `15${push2(end)}57610100611000f3`, // if so, return(0x1000, 0x100)
    ].join('');
  return selectors.length > 0 ? `${code(at + code(0).length / 2)}5b` : '';
}

/** Code that accepts any call, and on the first one with enough gas sends `data` to `target`. */
function callingBack(target: Hex, data: Hex, selectors: string[]): Hex {
  const size = push2(data.length / 2 - 1);
  const code = (end: number): string =>
    [
      `5a${push2(gasToCallBack)}11`, // gasToCallBack > gas()
      `60005417${push2(end)}57`, // or sload(0): jump to the end
      '6001600055', // sstore(0, 1)
      `${size}${push2(end + 2 + answering(0, selectors).length / 2)}600039`, // copy the data, which follows the code
      `60006000${size}6000600073${target.slice(2)}5af150`, // call(gas(), target, 0, 0, size, 0, 0)
    ].join('');
  const end = code(0).length / 2;
  return `0x${code(end)}5b${answering(end + 1, selectors)}00${data.slice(2)}`;
}

const payment = 10n ** 22n;

/** Code that pays its caller some of each token, as a swap or a loan asks, and answers with the selector, as a hook does. */
function obliging(tokens: Hex[], selectors: string[]): Hex {
  const pay = (token: Hex): string => `600060006044601c600073${token.slice(2)}62030d40f150`; // call(200000, token, 0, 28, 68, 0, 0)
  const code = (end: number): string => {
    const paying = [
      `5a${push2(gasToCallBack)}11361517${push2(end)}57`, // gasToCallBack > gas() or no data: jump to the end
      `63${erc20.transfer}600052336020527f${digitsOf(payment)}604052`, // transfer(caller(), payment), from 28 on
      ...tokens.map(pay),
    ].join('');
    // Any other call gets the first four bytes of its data, as a word.
    return `${paying}${answering(paying.length / 2, selectors)}60006000526004600060003760206000f3`;
  };
  return `0x${code(code(0).length / 2)}5b00`;
}

/** The code that `caller` has during an action. */
export function callerCodeFor(
  { callback, obliging: obliges, to }: Action,
  main: Hex,
  { tokens, callbacks }: Deployment,
): Hex {
  if (callback) return callingBack(to ?? main, callback, callbacks);
  return obliges
    ? obliging(
        tokens.map(({ address }) => address),
        callbacks,
      )
    : idleCaller;
}

const mostCallbacks = 100;

/** The selectors of the functions without code that change the state and return dynamic data. */
export function callbacksAmong(contracts: Contract[]): string[] {
  const isDynamic = ({ type, components = [] }: Parameter): boolean =>
    /^(bytes|string)\b|\[\]/.test(type) || components.some(isDynamic);
  const returnsData = (item: unknown): boolean =>
    (item as { outputs?: Parameter[] }).outputs?.some(isDynamic) === true;
  const entries = contracts.flatMap((each) =>
    each.bytecode ? [] : entriesOf({ ...each, abi: each.abi?.filter(returnsData) }, 'function'),
  );
  return [...new Set(entries.flatMap(({ readOnly, selector }) => (readOnly ? [] : selector)))].slice(
    0,
    mostCallbacks,
  );
}
