pragma solidity >=0.8.27;
// Using the Compiler, "Error Types": an internal compiler error is to be reported as an issue.
error Refused();
contract C {
    function f() public pure { require(true, (Refused)()); }
}
// ====
// knownBug: ParenthesisedErrorInRequireCrash
// ----
// f() ->
