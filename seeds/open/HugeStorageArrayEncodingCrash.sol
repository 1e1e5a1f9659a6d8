pragma solidity >=0.4.22;
// Using the Compiler, "Error Types": an internal compiler error is to be reported as an issue.
contract C {
    int256[2**32][] big;
    function g() external view { abi.encode(big); }
    function f() public pure {}
}
// ====
// knownBug: HugeStorageArrayEncodingCrash
// ----
// f() ->
