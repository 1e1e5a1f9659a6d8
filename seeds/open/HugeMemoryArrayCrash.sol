pragma solidity >=0.5.11;
// Using the Compiler, "Error Types": an internal compiler error is to be reported as an issue.
contract C {
    function g() external pure { new uint256[2**255][](2); }
    function f() public pure {}
}
// ====
// knownBug: HugeMemoryArrayCrash
// ----
// f() ->
