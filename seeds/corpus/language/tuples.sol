contract C {
    uint256 x;
    bytes data;
    function pair() internal pure returns (uint8, string memory) { return (7, "ab"); }
    function f(bool c) public returns (uint256 a, uint256 b) {
        (uint8 first, ) = pair();
        (a, b) = c ? (first, 1) : (2, first);
        (x, data) = (a, "xyz");
        ((a, b), ) = ((b, x), 0);
    }
}
// ----
// f(bool): true -> 1, 7
