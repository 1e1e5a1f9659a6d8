contract C { function f(uint8 x) external pure returns (uint8) { return x / 2 + 1; } }
