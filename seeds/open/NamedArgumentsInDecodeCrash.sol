pragma solidity >=0.5.0;
// Using the Compiler, "Error Types": an internal compiler error is to be reported as an issue.
contract C { function f() external { abi.decode({a: "", b: (uint256)}); } }
// ====
// knownBug: NamedArgumentsInDecodeCrash
// ----
