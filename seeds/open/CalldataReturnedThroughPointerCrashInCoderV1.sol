pragma solidity >=0.7.5;
pragma abicoder v1;
// Using the Compiler, "Error Types": an internal compiler error is to be reported as an issue.
contract C {
    function() external returns (uint256[] calldata) g;
    function f() external { g(); }
}
// ====
// knownBug: CalldataReturnedThroughPointerCrashInCoderV1
// ----
