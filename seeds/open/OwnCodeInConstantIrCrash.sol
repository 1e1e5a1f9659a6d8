pragma solidity >=0.8.0;
// Using the Compiler, "Error Types": an internal compiler error is to be reported as an issue.
contract C {
    bytes constant K = type(C).runtimeCode;
    function f() external pure { C.K; }
}
// ====
// compileViaYul: true
// knownBug: OwnCodeInConstantIrCrash
// ----
