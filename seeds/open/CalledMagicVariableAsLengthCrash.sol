pragma solidity >=0.8.35;
// Using the Compiler, "Error Types": an internal compiler error is to be reported as an issue.
contract C { uint256[tx()] a; }
// ====
// knownBug: CalledMagicVariableAsLengthCrash
// ----
