pragma solidity >=0.6.0;
// Using the Compiler, "Error Types": an internal compiler error is to be reported as an issue.
struct S { uint256 a; }
library L { function g(S storage) internal {} }
contract C {
    using L for S;
    S s;
    function f() public { delete (s.g); }
}
// ====
// knownBug: DeleteOfAttachedFunctionCrashInParentheses
// ----
