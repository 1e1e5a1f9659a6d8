pragma solidity >=0.8.0;
// Using the Compiler, "Error Types": an internal compiler error is to be reported as an issue.
contract C {
    bytes1 constant K = type(C).runtimeCode[0];
    function f() public pure { C.K; }
}
// ====
// compileViaYul: false
// knownBug: OwnCodeInConstantCrash
// ----
