pragma solidity >=0.8.0;
// Using the Compiler, "Error Types": an internal compiler error is to be reported as an issue.
contract C { function f() external { abi.decode("", (super)).f; } }
// ====
// knownBug: DecodedSuperCrash
// ----
