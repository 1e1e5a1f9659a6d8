pragma solidity >=0.8.13;
// Using the Compiler, "Error Types": an internal compiler error is to be reported as an issue.
contract C {
    event Set(function() external indexed hook);
    function g() external pure {}
    function h() public { emit Set(this.g); }
}
// ====
// knownBug: IndexedFunctionConversionCrash
// ----
// g() ->
