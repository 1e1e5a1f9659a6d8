contract C { function f() public pure returns (uint256) { return 7; } }
// ----
// f() -> 8
