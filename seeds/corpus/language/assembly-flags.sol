pragma solidity >=0.8.13;
contract C {
    function g() external pure returns (uint256) { return 3; }
    function f() public view returns (uint256) {
        function() external pure returns (uint256) target;
        bytes4 selector = this.g.selector;
        assembly "evmasm" ("memory-safe") {
            mstore(0, hex"01")
            target.address := address()
            target.selector := shr(224, selector)
        }
        return target();
    }
}
// ----
// f() -> 3
