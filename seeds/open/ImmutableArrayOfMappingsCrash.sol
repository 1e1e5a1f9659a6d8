pragma solidity >=0.6.5;
// Using the Compiler, "Error Types": an internal compiler error is to be reported as an issue.
contract C {
    mapping(uint256 => bool)[2] immutable flags;
}
// ====
// knownBug: ImmutableArrayOfMappingsCrash
// ----
