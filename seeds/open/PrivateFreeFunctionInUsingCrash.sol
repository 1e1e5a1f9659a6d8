pragma solidity >=0.8.13;
// Using the Compiler, "Error Types": an internal compiler error is to be reported as an issue.
using {same} for int256;
function same(int256) private {}
contract C {}
// ====
// knownBug: PrivateFreeFunctionInUsingCrash
// ----
