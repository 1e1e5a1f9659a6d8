pragma solidity >=0.7.0;
// Using the Compiler, "Error Types": an internal compiler error is to be reported as an issue.
struct S { mapping(uint256 => bool) flags; }
contract C {
    function f(bytes memory data) public pure { abi.decode(data, (S[2])); }
}
// ====
// knownBug: DecodedStructWithMappingCrash
// ----
