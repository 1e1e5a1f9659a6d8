pragma solidity >=0.8.12;
// Using the Compiler, "Error Types": an internal compiler error is to be reported as an issue.
contract C { function f() external { string.concat({a: "x"}); } }
// ====
// knownBug: NamedArgumentsInConcatCrash
// ----
