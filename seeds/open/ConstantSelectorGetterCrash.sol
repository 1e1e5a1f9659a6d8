pragma solidity >=0.8.13;
// Using the Compiler, "Error Types": an internal compiler error is to be reported as an issue.
contract B { function g() public {} }
contract C is B { bytes4 public constant K = B.g.selector; }
// ====
// knownBug: ConstantSelectorGetterCrash
// ----
// g() ->
