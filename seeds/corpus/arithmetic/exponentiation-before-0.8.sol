// Before 0.8, a power wraps around in the type of its operands. 0 ** 0 is 1.
pragma solidity >=0.4.21 <0.8.0;

contract C {
    function narrow(uint8 base, uint8 exponent) public pure returns (uint8) { return base ** exponent; }
    function wide(uint256 base, uint256 exponent) public pure returns (uint256) { return base ** exponent; }
    function ofTwo(uint256 exponent) public pure returns (uint256) { return 2 ** exponent; }
}
// ----
// narrow(uint8,uint8): 0, 0 -> 1
// narrow(uint8,uint8): 1, 255 -> 1
// narrow(uint8,uint8): 3, 5 -> 243
// narrow(uint8,uint8): 3, 6 -> 217
// narrow(uint8,uint8): 2, 8 -> 0
// wide(uint256,uint256): 2, 255 -> 0x8000000000000000000000000000000000000000000000000000000000000000
// wide(uint256,uint256): 0x0100000000000000000000000000000000, 2 -> 0
// ofTwo(uint256): 255 -> 0x8000000000000000000000000000000000000000000000000000000000000000
// ofTwo(uint256): 256 -> 0
