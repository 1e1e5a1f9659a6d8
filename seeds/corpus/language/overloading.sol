pragma solidity >=0.5.17;
contract C {
    function size(uint8) internal pure returns (uint256) { return 1; }
    function size(bytes memory data) public pure returns (uint256) { return data.length; }
    function size(uint256 a, uint256 b) public pure returns (uint256) { return a + b; }
    function f() public view returns (uint256) { return size(7) + size("ab") + this.size({b: 1, a: 2}); }
}
// ----
// f() -> 6
