pragma solidity >=0.8.0;
// Using the Compiler, "Error Types": a YulException, like an internal compiler error, is to be reported as an issue.
contract C {
    enum E { A }
    E[2][2][1][2][1] source;
    E[2][2][1][2][1] target;
    function f() public {
        target = abi.decode(abi.encode(source), (E[2][2][1][2][1]));
    }
}
// ====
// compileViaYul: true
// knownBug: SsaShuffleStoreAssertion
// ----
// f() ->
