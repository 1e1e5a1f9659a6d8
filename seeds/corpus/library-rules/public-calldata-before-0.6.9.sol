// Before 0.6.9, a public function cannot take calldata parameters.
pragma solidity >=0.5.0 <0.6.9;

library L {
    function last(uint256[] calldata items) public pure returns (uint256) { return items[items.length - 1]; }
}
// ----
// TypeError: but "calldata" was given
