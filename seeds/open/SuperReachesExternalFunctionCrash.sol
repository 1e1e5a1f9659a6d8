pragma solidity >=0.8.13;
// Using the Compiler, "Error Types": an internal compiler error is to be reported as an issue.
contract A { function f() public virtual {} }
contract B { function f() external virtual {} }
contract C is A, B {
    function f() public override(A, B) { super.f; }
}
// ====
// knownBug: SuperReachesExternalFunctionCrash
// ----
// f() ->
