contract C {
    ufixed128x18 rate;
    struct Quote { fixed price; }
    function f() public pure returns (uint256) { return 2.5e1 * 0.2; }
}
// ----
// f() -> 5
