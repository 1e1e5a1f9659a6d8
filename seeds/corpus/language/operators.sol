pragma solidity >=0.8.4;
contract C {
    function bits(uint8 a, int16 b) public pure returns (uint8, int16) { return (~a & 0x0f | a ^ 1, -b >> 1 << 1); }
    function compare(uint256 a, uint256 b) public pure returns (bool) { return a < b && a <= b || a > b && a >= b && a != b || a == b; }
    function assign(uint256 a) public pure returns (uint256) {
        a += 5; a -= 1; a *= 6; a /= 2; a %= 100;
        a |= 1; a &= 0xff; a ^= 2; a <<= 2; a >>= 1;
        a++; --a;
        unchecked { return a ** 2 - a * a + a / 1 % 1000; }
    }
}
// ----
// bits(uint8,int16): 3, 5 -> 14, -6
// assign(uint256): 1 -> 26
