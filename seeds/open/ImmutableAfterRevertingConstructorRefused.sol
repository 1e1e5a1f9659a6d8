pragma solidity >=0.8.0;
// The Optimizer: optimised and unoptimised code must behave alike, so both must compile.
contract Doomed {
    uint256 public immutable level = 1;
    constructor() { require(false); }
}
contract C {
    function f() public pure {}
}
// ====
// knownBug: ImmutableAfterRevertingConstructorRefused
// ----
// f() ->
