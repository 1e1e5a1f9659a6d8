// Before 0.5, `calldata` is no keyword: it is read as the name of the parameter, and the real name is an error.
pragma solidity >=0.4.21 <0.5.0;

library L {
    function last(uint256[] calldata items) public pure returns (uint256) { return items[items.length - 1]; }
}
// ----
// ParserError: Expected
