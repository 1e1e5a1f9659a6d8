pragma solidity >=0.8.35;
// Using the Compiler, "Error Types": an internal compiler error is to be reported as an issue.
contract C {
    function f() public pure {
        uint256 slot = (erc7201)("");
    }
}
// ====
// knownBug: ParenthesisedErc7201Crash
// ----
// f() ->
