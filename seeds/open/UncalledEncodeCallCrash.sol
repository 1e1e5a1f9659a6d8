pragma solidity >=0.8.11;
// Using the Compiler, "Error Types": an internal compiler error is to be reported as an issue.
contract C {
    function f() public pure { abi.encodeCall; }
}
// ====
// knownBug: UncalledEncodeCallCrash
// ----
// f() ->
