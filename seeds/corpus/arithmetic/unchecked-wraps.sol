// `unchecked` turns off the overflow check of every operator inside the block, and of none after it.
pragma solidity >=0.8.0;

contract C {
    function add(uint8 a, uint8 b) public pure returns (uint8) { unchecked { return a + b; } }
    function sub(uint8 a, uint8 b) public pure returns (uint8) { unchecked { return a - b; } }
    function mul(uint8 a, uint8 b) public pure returns (uint8) { unchecked { a *= b; } return a; }
    function pow(uint8 a, uint8 b) public pure returns (uint8) { unchecked { return a ** b; } }
    function negate(int8 a) public pure returns (int8) { unchecked { return -a; } }
    function div(int8 a, int8 b) public pure returns (int8) { unchecked { return a / b; } }
    function twoSteps(uint8 a) public pure returns (uint8) { unchecked { a++; } return a + 1; }
}
// ----
// add(uint8,uint8): 255, 1 -> 0
// sub(uint8,uint8): 0, 1 -> 255
// mul(uint8,uint8): 16, 17 -> 16
// pow(uint8,uint8): 3, 6 -> 217
// negate(int8): -128 -> -128
// div(int8,int8): -128, -1 -> -128
// twoSteps(uint8): 255 -> 1
// twoSteps(uint8): 254 -> FAILURE, hex"4e487b71", 0x11
