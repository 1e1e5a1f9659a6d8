pragma solidity >=0.8.13;
// Using the Compiler, "Error Types": an internal compiler error is to be reported as an issue.
contract C {
    function f(bool c, uint256[] calldata a) external pure { c ? (a, 1) : (a, 2); }
}
// ====
// knownBug: TupleOfCalldataInConditionalCrash
// ----
// f(bool,uint256[]): true, 0x40, 0 ->
