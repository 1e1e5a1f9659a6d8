pragma solidity >=0.8.0;
// Using the Compiler, "Error Types": an internal compiler error is to be reported as an issue.
contract C {
    int256[2**64] big;
    function g() external view { abi.encodePacked(big); }
    function f() public pure {}
}
// ====
// knownBug: HugeStorageArrayEncodingCrash
// ----
// f() ->
