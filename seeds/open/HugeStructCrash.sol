pragma solidity >=0.6.9;
// Using the Compiler, "Error Types": an internal compiler error is to be reported as an issue.
contract C {
    struct Data { uint256[2**256 - 1] most; uint256 rest; }
    Data[] public data;
}
// ====
// knownBug: HugeStructCrash
// ----
