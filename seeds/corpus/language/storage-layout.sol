pragma solidity >=0.8.31;
contract Base { uint128 a = 1; }
contract C is Base layout at 2**8 + 1 {
    uint128 b = 2;
    uint256[] list;
    function f() public pure returns (uint256 slot, uint256 offset) {
        assembly { slot := b.slot offset := b.offset }
    }
}
// ----
// f() -> 257, 16
