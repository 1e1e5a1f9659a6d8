pragma solidity >=0.4.22;
// What one assembly block writes to memory, the next can read.
contract C {
    function scratch() public pure returns (uint256 r) {
        assembly { mstore(0, 0x1234) }
        assembly { r := mload(0) }
    }
    function beyond() public pure returns (uint256 r) {
        assembly { mstore8(0x21f, 7) }
        assembly { r := mload(0x200) }
    }
}
// ====
// knownBug: InlineAssemblyMemorySideEffects
// ----
// scratch() -> 0x1234
// beyond() -> 7
