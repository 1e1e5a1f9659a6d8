pragma solidity >=0.7.0;
// Using the Compiler, "Error Types": an internal compiler error is to be reported as an issue.
contract C {
    struct S { mapping(uint256 => bool) flags; }
    S immutable s;
    function f() public view { s.flags; }
}
// ====
// knownBug: ImmutableStructWithMappingCrash
// ----
