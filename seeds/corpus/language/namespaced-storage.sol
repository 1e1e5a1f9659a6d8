pragma solidity >=0.8.36;
contract C {
    struct Space { uint256 count; }
    function space() private pure returns (Space storage s) {
        uint256 slot = erc7201("example.main");
        assembly { s.slot := slot }
    }
    function f() public returns (uint256) { return ++space().count; }
}
// ----
// f() -> 1
