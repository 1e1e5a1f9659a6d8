contract C {
    function f(uint256 n) public pure returns (uint256, uint256) {
        uint256[][] memory table = new uint256[][](n);
        table[0] = new uint256[](3);
        string[2] memory names = ["a", "bc"];
        uint256[] memory row = table[0];
        row[1] = bytes(names[1]).length;
        return (table[0][1], [uint8(1), 2][1]);
    }
}
// ----
// f(uint256): 1 -> 2, 2
