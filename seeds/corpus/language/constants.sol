pragma solidity >=0.7.6;
uint256 constant SIZE = 2 + 1;
bytes32 constant HASH = keccak256("a");
contract C {
    string public constant NAME = "token";
    bytes4 constant SELECTOR = this.f.selector;
    uint8 constant HALF = uint8(SIZE) / 2;
    uint256[SIZE] list;
    function f() external view returns (uint256, bool) { return (list.length + HALF, HASH != SELECTOR); }
}
// ----
// f() -> 4, true
