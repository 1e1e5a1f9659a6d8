contract C {
    function f1(uint256[7] calldata p1) external returns (bytes memory) {
        return abi.encode(new bytes(1), p1);
    }
}
