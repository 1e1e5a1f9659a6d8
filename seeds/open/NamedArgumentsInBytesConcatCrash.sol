pragma solidity >=0.8.4;
// Using the Compiler, "Error Types": an internal compiler error is to be reported as an issue.
contract C { function f() external { bytes.concat({a: "x"}); } }
// ====
// knownBug: NamedArgumentsInBytesConcatCrash
// ----
