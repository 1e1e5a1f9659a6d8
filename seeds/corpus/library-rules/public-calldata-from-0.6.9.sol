// From 0.6.9, a public function may take calldata parameters, in a library as in a contract.
pragma solidity >=0.6.9;

library L {
    function last(uint256[] calldata items) public pure returns (uint256) { return items[items.length - 1]; }
}

contract C {
    function first(uint256[] calldata items) public pure returns (uint256) { return items[0]; }
    function ends(uint256[] calldata items) public pure returns (uint256, uint256) { return (first(items), L.last(items)); }
}
// ----
// library: L
// first(uint256[]): 0x20, 3, 7, 8, 9 -> 7
// ends(uint256[]): 0x20, 3, 7, 8, 9 -> 7, 9
