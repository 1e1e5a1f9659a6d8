// Before 0.8, a result outside its type wraps around: uint8 255 + 1 is 0.
pragma solidity >=0.4.21 <0.8.0;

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
// add(uint8,uint8): 255, 1 -> 0
// sub(uint8,uint8): 0, 1 -> 255
// mul(uint8,uint8): 15, 17 -> 255
// mul(uint8,uint8): 16, 17 -> 16
// next(uint8): 255 -> 0
// widened(uint8,uint8): 255, 1 -> 0
// negate(int8): -127 -> 127
// negate(int8): -128 -> -128
// div(int8,int8): -128, -1 -> -128
