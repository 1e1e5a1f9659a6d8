contract C { function f(uint8 x) external pure returns (uint8) { return x / K_sd0 + 1; }     uint8 private constant K_sd0 = 2;
}
