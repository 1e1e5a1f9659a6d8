contract C {
    function f(uint256 a) public pure returns (uint256, bool, address) {
        bytes memory data = abi.encodePacked(a);
        return (addmod(a, 2, 5) + mulmod(a, 3, 7), sha256(data) != ripemd160(data), ecrecover(keccak256(data), 0, 0, 0));
    }
}
// ----
// f(uint256): 4 -> 6, true, 0
