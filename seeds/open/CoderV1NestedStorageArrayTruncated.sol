pragma solidity >=0.7.5;
pragma abicoder v1;
// Contract ABI Specification, "Formal Specification of the Encoding": T[k] is encoded as its k elements.
contract C {
    uint256[2][2] grid;
    function f() public returns (bytes memory) {
        grid = [[1, 2], [3, 4]];
        return abi.encode(grid);
    }
}
// ====
// compileViaYul: false
// knownBug: CoderV1NestedStorageArrayTruncated
// ----
// f() -> 0x20, 0x80, 1, 2, 3, 4
