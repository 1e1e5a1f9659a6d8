// SWC-101, over two transactions: before 0.8, a subtraction wraps once another function has enabled it.
pragma solidity >=0.4.21 <0.8.0;

contract Tank {
    bool open;
    uint256 public level = 9;

    function openValve() public { open = true; }
    function drain(uint256 n) public { if (open) level -= n; }
}
// ----
// drain(uint256): 10 ->
// level() -> 9
// openValve() ->
// drain(uint256): 10 ->
// level() -> 0xffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffffff
