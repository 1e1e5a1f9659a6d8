pragma solidity >=0.8.19;
// Using the Compiler, "Error Types": an internal compiler error is to be reported as an issue.
type U is int256;
using {same as ==} for U global;
function same(U, U) external pure returns (bool) {}
contract C {}
// ====
// knownBug: ExternalFreeOperatorCrash
// ----
