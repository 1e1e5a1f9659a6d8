pragma solidity >=0.6.12;
contract C {
    function f(uint256 a) public view returns (int8, bytes2, address, bytes1) {
        bytes32 word = bytes32(a);
        address payable to = payable(address(uint160(a)));
        C self = C(address(this));
        return (int8(uint8(a)), bytes2(uint16(a)), address(self) == to ? address(0) : to, word[word.length - 1]);
    }
    function limits() public pure returns (int16, uint8) { return (type(int16).min, type(uint8).max); }
}
// ----
// f(uint256): 0x61 -> 0x61, left(0x0061), 0x61, "a"
// limits() -> -32768, 255
