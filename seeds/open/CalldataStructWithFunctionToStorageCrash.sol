pragma solidity >=0.7.5;
pragma abicoder v2;
// Using the Compiler, "Error Types": an internal compiler error is to be reported as an issue.
contract C {
    struct S { function() external hook; }
    S stored;
    function f(S calldata given) public { stored = given; }
}
// ====
// knownBug: CalldataStructWithFunctionToStorageCrash
// ----
// f((function)): 0 ->
