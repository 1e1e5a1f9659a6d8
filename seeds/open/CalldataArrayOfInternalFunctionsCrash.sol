pragma solidity >=0.6.9;
// Using the Compiler, "Error Types": an internal compiler error is to be reported as an issue.
contract C {
    struct S { function() internal a; }
    function f(S[1] calldata) internal {}
}
// ====
// knownBug: CalldataArrayOfInternalFunctionsCrash
// ----
