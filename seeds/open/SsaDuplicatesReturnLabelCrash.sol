// It needs the optimiser sequence dhfofcje[te]grcVujmul.
pragma solidity >=0.8.13;
// Using the Compiler, "Error Types": an internal compiler error is to be reported as an issue.
contract C {
    uint256 s1;
    uint256 s2;
    function f1() public pure returns (uint256, uint256, uint256) {}
    function f2(uint256 p1, uint256 p2) public returns (uint256, uint256, uint256) {
        uint256 w1 = s1;
        uint256 w2 = s1;
        uint256 w3 = s1;
        uint256 w4 = s1;
        uint256 w5 = s1;
        uint256 w6 = s2;
        uint256 w7 = s1;
        uint256 w8 = s1;
        uint256 w9 = s1;
        uint256 w10 = s2;
        uint256 w11 = s2;
        uint256 w12 = s2;
        uint256 w13 = s2;
        uint256 w14 = s1;
        (uint256 v1, uint256 v2, uint256 v3) = this.f1();
        return (v3, ((((((((((((((w1 ^ w2) ^ w3) ^ w4) ^ w5) ^ w6) ^ w7) ^ p1) ^ w8) ^ w9) ^ w10) ^ w11) ^ w12) ^ w13) ^ w14) ^ (p2 ^ 0), v1);
    }
}
// ====
// compileViaYul: true
// knownBug: SsaDuplicatesReturnLabelCrash
// ----
// f1() -> 0, 0, 0
