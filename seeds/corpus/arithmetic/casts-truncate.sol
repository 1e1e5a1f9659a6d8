// An explicit conversion never fails, not even from 0.8: integers lose their high bits, fixed bytes their last bytes.
pragma solidity >=0.4.21;

contract C {
    function narrow(uint256 a) public pure returns (uint8) { return uint8(a); }
    function narrowSigned(int256 a) public pure returns (int8) { return int8(a); }
    function dropSign(int8 a) public pure returns (uint8) { return uint8(a); }
    function extendFirst(int8 a) public pure returns (uint16) { return uint16(int16(a)); }
    function extendLast(int8 a) public pure returns (uint16) { return uint16(uint8(a)); }
    function head(bytes4 a) public pure returns (bytes2) { return bytes2(a); }
}
// ----
// narrow(uint256): 256 -> 0
// narrow(uint256): 0x1234 -> 0x34
// narrowSigned(int256): 128 -> -128
// narrowSigned(int256): -129 -> 127
// dropSign(int8): -1 -> 255
// extendFirst(int8): -1 -> 0xffff
// extendLast(int8): -1 -> 0xff
// head(bytes4): left(0x12345678) -> left(0x1234)
