pragma solidity >=0.8.12;
// Using the Compiler, "Error Types": an internal compiler error is to be reported as an issue.
contract C {
    function g() external {}
    function f() public view { abi.encodeCall(this.g{gas: 1}, ()); }
}
// ====
// knownBug: EncodeCallWithCallOptionsCrash
// ----
// f() ->
