// SWC-101, the false alarm: a subtraction that no sequence of calls reaches neither wraps nor panics.
pragma solidity >=0.4.21;

contract Meter {
    bool billing;
    uint256 public credit = 9;

    function use(uint256 cost) public { if (billing) credit -= cost; }
}
// ----
// use(uint256): 10 ->
// use(uint256): 0xffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffff ->
// credit() -> 9
