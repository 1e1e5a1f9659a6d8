// From 0.8, a result outside its type reverts with Panic 0x11: uint8 255 + 1 has no value.
pragma solidity >=0.8.0;

contract C {
    function add(uint8 a, uint8 b) public pure returns (uint8) { return a + b; }
    function sub(uint8 a, uint8 b) public pure returns (uint8) { return a - b; }
    function mul(uint8 a, uint8 b) public pure returns (uint8) { return a * b; }
    function next(uint8 a) public pure returns (uint8) { return ++a; }
    function widened(uint8 a, uint8 b) public pure returns (uint256) { return a + b; }
    function negate(int8 a) public pure returns (int8) { return -a; }
    function div(int8 a, int8 b) public pure returns (int8) { return a / b; }
}
// ----
// add(uint8,uint8): 254, 1 -> 255
// add(uint8,uint8): 255, 1 -> FAILURE, hex"4e487b71", 0x11
// sub(uint8,uint8): 0, 1 -> FAILURE, hex"4e487b71", 0x11
// mul(uint8,uint8): 15, 17 -> 255
// mul(uint8,uint8): 16, 17 -> FAILURE, hex"4e487b71", 0x11
// next(uint8): 255 -> FAILURE, hex"4e487b71", 0x11
// widened(uint8,uint8): 255, 1 -> FAILURE, hex"4e487b71", 0x11
// negate(int8): -127 -> 127
// negate(int8): -128 -> FAILURE, hex"4e487b71", 0x11
// div(int8,int8): -128, -1 -> FAILURE, hex"4e487b71", 0x11
